"""Design products: IDF tables, disaggregation and hyetographs."""
