"""Assumptions, provenance, credits and the glossary."""

from collections.abc import Mapping, Sequence

from .. import Provenance
from ..results import Results
from ..rows import Row
from ..typesetting import blocks as b
from ..typesetting.tabular import table, words

_MOST_INPUTS = 60
_SAMPLE_INPUTS = 8  # where they cannot all be listed

_SOURCES = {
    "Wind statistics": "Power in the Wind, lecture notes of Birzeit University; "
    "and the Weibull fit of the European Wind Atlas.",
    "Rated speed": "G. L. Johnson, Wind Turbine Power, Energy, and Torque, which also gives the drive-train models; "
    "A. Sedaghat and others, Rated Wind Speed Reality or Myth for Optimization in Design of Wind Turbines, 2016, "
    "for the plateau.",
    "Costs": "NREL's Cost and Scaling Model (2006, and 2015 as in WISDEM); T. Stehly and others, 2019 Cost of Wind "
    "Energy Review, NREL, 2020.",
    "Capture": "P. W. Carlin, Analytic Expressions for Maximum Wind Turbine Average Power in a Rayleigh Wind Regime, "
    "NREL, 1997.",
    "Practice": "Campaign checks are after MEASNET, screening after NREL's handbook, and turbulence and classes after "
    "IEC 61400-1. No conformity with any standard is claimed.",
}

# Each term, the table whose presence brings it into the report, and its meaning.
_GLOSSARY = (
    ("Betz limit", "power_curves", "The most that any rotor can take from the wind: 16/27, or 59%, of its power."),
    ("Capacity factor", "energy", "Mean power over rated power."),
    ("Capture coefficient", "capture", "A turbine's energy over that of a Betz rotor of its size in a Rayleigh wind."),
    ("Cost per MWh", "shortlist", "The price of energy that would repay a turbine, with interest, and run it."),
    ("Specific power", "shortlist", "Rated power over the area that the rotor sweeps. Light winds call for a low one."),
    ("Cut-in, cut-out", "energy", "The wind speeds at which a turbine starts, and at which it stops for safety."),
    ("Gross, net", "energy", "Energy before and after losses. A year has 8,760 hours."),
    ("Hub height", "energy", "The height of the rotor's centre above the ground."),
    ("IEC class", "extremes", "I to III from the strongest winds down, A+ to C from the most turbulent; S is beyond."),
    ("Johnson's model", "rated_speed", "A textbook power curve, which rises as speed to the Weibull k."),
    ("MEASNET", "coverage", "A network of measurement institutes, whose guideline on site assessment is widely used."),
    ("Power coefficient, Cp", "power_curves", "The share of the wind's power that a turbine delivers."),
    ("Regulation", "turbines", "How a turbine limits its power: by turning its blades (pitch), or by their stall."),
    ("Reference series", "long_term", "A long record of the region's wind, from a weather model or a station."),
    ("Variance ratio", "long_term", "A line that gives the reference the same mean and spread as the mast."),
    ("Roughness length", "profile", "In the logarithmic law of shear, the height at which the wind would be zero."),
    ("Tip-speed ratio", "cp_curves", "The speed of the blade tips over that of the wind."),
    ("1P, 2P, 3P", "design", "Once, twice or three times a turn of the rotor. A shaft should not ring at these."),
    ("Wake", "energy", "The slowed wind behind a turbine or a mast."),
    ("P50, P90", "energy", "The net energy that has a 50%, or a 90%, chance of being exceeded."),
    ("Power density", "wind", "The mean power of the wind through one square metre that faces it."),
    ("Rated speed", "energy", "The lowest wind speed at which a turbine gives its rated power."),
    ("r², R²", "fits", "The share of the variation that a fit explains; 1 is perfect."),
    ("Recovery", "coverage", "The share of the record's span that has valid data."),
    ("Seasonal balance", "months", "Weighting each calendar month by its days, however often it was measured."),
    ("Shear exponent α", "wind", "Speed grows as height to the power α; 1/7 is usual over open, level ground."),
    ("Turbulence intensity", "turbulence", "The standard deviation of speed within a time step, over its mean."),
    ("Weibull c and k", "wind", "The scale and shape of the spread of speeds. A higher k is a steadier wind."),
    ("Rayleigh wind", "wind", "A Weibull distribution with k = 2, the usual guess when only the mean is known."),
)


def sections(
    results: Results,
    provenance: Provenance,
    sources: Mapping[str, str] = _SOURCES,
    glossary: Sequence[tuple[str, str, str]] = _GLOSSARY,
) -> b.Blocks:
    blocks = [b.heading("Assumptions and provenance")]
    if assumed := results.notes("assumption"):
        blocks += [b.heading("Assumptions", 2), b.terms(assumed)]
    credits = [b.heading("Sources", 2), b.terms((subject, [text]) for subject, text in sources.items())]
    return [
        *blocks,
        *_provenance(provenance),
        *_checks(results),
        *credits,
        b.heading("Glossary"),
        _glossary(results, glossary),
    ]


def _checks(results: Results) -> b.Blocks:
    if not (checks := results["checks"]):
        return []
    failed = len(checks.where(passed=False))
    verdict = f"It fails {failed}, which page 1 tells of." if failed else "It passes them all."
    return [b.paragraph(f"The result was held against itself and the raw record in {len(checks)} checks.", verdict)]


def _provenance(provenance: Provenance) -> b.Blocks:
    versions = ", ".join(f"{name} {version}" for name, version in sorted(provenance.versions.items()))
    blocks = [
        b.heading("Provenance", 2),
        b.paragraph(
            "The figures in this report are rounded from the data tables (the .parquet files) that come with it.",
            "The same inputs, settings and software give the same results, byte for byte.",
            f"Software: {versions}." if versions else "",
        ),
    ]
    if provenance.inputs:
        shown = provenance.inputs if len(provenance.inputs) <= _MOST_INPUTS else provenance.inputs[:_SAMPLE_INPUTS]
        rows = [Row(name=name, digest=digest) for name, digest in shown]
        columns = [words("File", lambda row: row.name), words("SHA-256", lambda row: row.digest)]
        rest = len(provenance.inputs) - len(rows)
        note = f"And {rest:,} more, which manifest.json lists." if rest else ""
        blocks.append(table("Input files and their checksums", rows, columns, note))
    return blocks


def _glossary(results: Results, glossary: Sequence[tuple[str, str, str]]) -> b.Block:
    entries = sorted((entry for entry in glossary if results[entry[1]]), key=lambda entry: entry[0].lower())
    return b.glossary([(name, meaning) for name, _, meaning in entries])
