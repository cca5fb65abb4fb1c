"""The site report: its sections, in order."""

from ..tables.schema import Tables
from . import Provenance
from .blocks import Document, heading
from .figures.chart import house_style
from .results import Results
from .sections import (
    appendix,
    climate,
    conditions,
    data,
    energy,
    long_term,
    machine,
    rated_speed,
    shear,
    summary,
    uncertainty,
)

_SECTIONS = {
    "Data and cleaning": data.section,
    "Wind climate": climate.section,
    "Wind shear": shear.section,
    "Long-term correction": long_term.section,
    "Turbulence and extreme wind": conditions.section,
    "Energy": energy.section,
    "Rated speed": rated_speed.section,
    "The machine": machine.section,
    "Uncertainty": uncertainty.section,
}


def site_document(tables: Tables, provenance: Provenance) -> Document:
    """A section that returns no blocks has nothing to stand on, and is left out."""
    results = Results(tables)
    blocks = summary.front_matter(results)
    with house_style():
        for title, section in _SECTIONS.items():
            if body := section(results):
                blocks += [heading(title), *body]
    blocks += appendix.sections(results, provenance)
    return Document(results.site.site, summary.marks(results.site), blocks)
