from aguacero_cli.main import main

main()
