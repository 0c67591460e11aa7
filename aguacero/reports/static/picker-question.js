// From the text of the form's fields to the storm, with the refusals of `aguacero storm`.
"use strict";
{
  const { Refusal, curveOf, designStorm, refuse, say, siteAt, sum, unpackTable } = Picker;
  const { stations, regions, storms, interpolation } = Picker.data;
  const MINUTES = { "": 1, m: 1, min: 1, h: 60, hr: 60, d: 1440 };

  /** With either decimal mark; NaN for anything else. */
  function parseNumber(text) {
    const plain = text.trim().replace(",", ".").replace("−", "-");
    return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : NaN;
  }

  function refuseThousands(text) {
    const [, whole, decimals] = text.match(/(?<![\d.,])([1-9]\d{0,2}),(\d{3})(?![\d.,])/) ?? [];
    if (whole) refuse("doubtful_comma", { text, whole, decimals });
  }

  function parseBetween(text, [low, high], complaint) {
    refuseThousands(text);
    const value = parseNumber(text);
    return value >= low && value <= high ? value : refuse(complaint, { text });
  }

  function parseMinutes(text) {
    refuseThousands(text);
    const compact = text.toLowerCase().replaceAll(" ", "").replaceAll(",", ".");
    const terms = [...compact.matchAll(/(\d+(?:\.\d+)?)(min|m|hr|h|d|$)/g)];
    const total = sum(terms.map(([, number, unit]) => number * MINUTES[unit]));
    const isWhole = total >= 1 && Math.abs(total - Math.round(total)) <= 1e-6;
    return isWhole && terms.map(([term]) => term).join("") === compact
      ? Math.round(total)
      : refuse("bad_duration", { text });
  }

  /** Latitude comes first in the text, and longitude first in the place. */
  function parsePoint(text) {
    if (!text.trim()) refuse("no_point");
    for (const separator of [";", /,\s+/, /\s+/, ","]) {
      const angles = text.replace(/[()°]/g, "").trim().split(separator).map(parseNumber);
      if (angles.length === 2 && angles.every((angle) => Math.abs(angle) <= 180)) return angles.reverse();
    }
    refuse("bad_point", { text });
  }

  function siteOf(station) {
    if (!station.table) refuse("no_table");
    return { table: unpackTable(station.table), region: regions[station.region], method: station.method };
  }

  /** With a `storm`; or with a `refusal` and all that was found before it, such as the place and its ranges. */
  function answer(fields) {
    const found = {};
    try {
      work(fields, found);
    } catch (error) {
      if (!(error instanceof Refusal)) reportError(error);
      found.refusal = regions.length ? error.message : say("no_tables");
    }
    return found;
  }

  function work(fields, found) {
    const station = (found.station = stations[fields.place]);
    found.place = station ? station.place : parsePoint(fields.point);
    if (!station && fields.elevation.trim()) {
      found.elevation = parseBetween(fields.elevation, interpolation.elevationsM, "bad_elevation");
    }
    found.site = station ? siteOf(station) : siteAt(found.place, found.elevation);
    found.name = station
      ? say("storm.station", { name: station.id })
      : say("storm.point", { name: pointInWords(found.place) });
    found.duration = parseMinutes(fields.duration);
    found.period = parseBetween(fields.period, [1, Infinity], "bad_period");
    found.step = fields.step.trim() ? parseMinutes(fields.step) : undefined;
    found.pattern = fields.pattern;
    found.peak = storms.withAPeak.includes(fields.pattern) ? parseBetween(fields.peak, [0, 1], "bad_peak") : undefined;
    found.storm = designStorm(curveOf(found.site.table, found.period), found, found.site.region.recorded);
  }

  const pointInWords = ([longitude, latitude]) => `${latitude},${longitude}`;

  Object.assign(Picker, { answer, pointInWords });
}
