"""The report that compares the sites."""

from pathlib import Path

import pyarrow as pa
import pytest

from windpipe.config.report import ReportConfig
from windpipe.report import portfolio_report

FAILED = {"#bad": "mast.csv: the file is empty.\nCopy it again."}


@pytest.fixture
def portfolio(assessed, read_pdf):
    """The report of sites given as name and case."""

    def made(sites, failed):
        def named(site, case, name):
            table = assessed(case)[name]
            return table.set_column(0, "site", pa.array([site] * len(table), pa.string()))

        names = ("site", "wind", "energy", "rated_speed", "notes") if sites else ()
        tables = {name: pa.concat_tables([named(*site, name) for site in sites]) for name in names}
        return read_pdf(portfolio_report(tables, failed, ReportConfig(), Path()))

    return made


def test_sites_are_ranked_by_net_energy_and_a_failure_is_explained(portfolio):
    pdf = portfolio([("small", "design"), ("large", "mod-2")], FAILED)
    assert pdf.says("Portfolio of 3 sites", page=1)
    assert pdf.says("1 large MOD-2 50 7.97 29.1% 6,370", page=1)  # Johnson's 6,974.7 MWh, less 8.7%
    assert pdf.says("2 small", page=1)
    assert pdf.says("No current result for 1 site. #bad", page=1)
    assert pdf.says("mast.csv: the file is empty. Copy it again.", page=1)


def test_synthetic_short_and_out_of_date_results_are_marked(portfolio):
    pdf = portfolio([("made", "year"), ("short", "month"), ("#bad", "mod-2")], FAILED)
    for phrase in ("made *", "short †", "#bad ‡", "* Synthetic data", "† Not an annual", "‡ An earlier result"):
        assert pdf.says(phrase, page=1)


def test_a_hundred_sites_are_all_listed_and_a_shared_warning_is_printed_once(portfolio, assessed):
    sites = [(f"site {n:02}", ("mod-2", "histogram", "month")[n % 3]) for n in range(99)]
    pdf = portfolio(sites, FAILED)
    assert all(pdf.text.count(name) >= 3 for name, _ in sites)
    assert pdf.text.count("This result is not annual") == 1
    assert min(list(pdf.sections.values())[1:]) == 2
    assert len(pdf.pages) <= 10
    assert max(pdf.blank_shares[:-1]) < 1 / 3
    assert portfolio(sites[::-1], FAILED).bytes == pdf.bytes


def test_a_portfolio_in_which_every_site_failed_says_so(portfolio):
    pdf = portfolio([], FAILED)
    assert len(pdf.pages) == 1
    assert pdf.says("the file is empty")


def test_a_vast_portfolio_lists_its_first_sites_and_says_so(portfolio, monkeypatch):
    monkeypatch.setattr("windpipe.report.portfolio._MOST_LISTED", 20)
    pdf = portfolio([(f"site {n:02}", "mod-2") for n in range(25)], {})
    assert pdf.says("Sites assessed 25", page=1)
    assert pdf.says("the first 20 of 25 sites")
    assert pdf.says("site 19")
    assert not pdf.says("site 20")
