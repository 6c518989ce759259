"""Fitted yields as a sheet, as a summary and as plain data."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from xlprocure.reports import style
from xlprocure.reports.layout import Column, Figure, Page, Plot, Stamp
from xlprocure.reports.sheet import PALETTE, Sheet, Style, Value
from xlprocure.reports.simulation_charts import bin_centres, bin_counts, labelled
from xlprocure.reports.simulation_words import share
from xlprocure.reports.style import PERCENT
from xlprocure.reports.words import count, some
from xlprocure.simulation.fit import THIN, OfferFit, YieldFit
from xlprocure.simulation.fit_correlations import FEWEST_SHARED
from xlprocure.wording import percent

_MOST_CHARTS = 6
_FEW_OFFERS = 12  # so many are told one by one, and their table stands above the charts


def yield_fit_summary(fit: YieldFit) -> list[str]:
    """Sentences; the first is the headline."""
    offers = [_offer_sentence(fit, offer) for offer in fit.offers] if len(fit.offers) <= _FEW_OFFERS else []
    return [_headline(fit), *offers, *_findings(fit), *_cautions(fit)]


def yield_fit_json(fit: YieldFit) -> dict[str, Any]:
    """`yield` and `yield_sd` are None for an offer that never delivered."""
    return {
        "offers": [
            {
                "supplier": offer.supplier,
                "product": offer.product,
                "orders": offer.orders,
                "failure_chance": offer.failure_chance,
                "yield": offer.mean or None,
                "yield_sd": offer.sd if offer.mean else None,
                "distribution": offer.distribution,
                "warnings": list(offer.warnings),
            }
            for offer in fit.offers
        ],
        "correlations": [
            {
                "supplier": pair.supplier,
                "other_supplier": pair.other,
                "correlation": pair.value,
                "measured": None if math.isnan(pair.measured) else pair.measured,
                "periods": pair.shared,
            }
            for pair in fit.correlations
        ],
    }


def yield_fit_sheet(fit: YieldFit, stamp: Stamp) -> Sheet:
    page = Page("Yield fit", "Yields fitted to past deliveries", stamp)
    page.lead(_headline(fit), *_findings(fit))
    nothing, _, over = _overall(fit)
    page.figures(
        Figure("Offers", len(fit.offers)),
        Figure("Orders", sum(offer.orders for offer in fit.offers)),
        Figure("Brought nothing", nothing, PERCENT),
        Figure("Brought more than ordered", over, PERCENT),
    )
    page.aside(" ".join(_cautions(fit)), style.WARNING)
    sections = (_terms, _charts) if len(fit.offers) <= _FEW_OFFERS else (_charts, _terms)
    for section in (*sections, _correlations):
        section(page, fit)
    return page.finish()


def _name(fit: YieldFit, offer: OfferFit) -> str:
    return f"{offer.supplier} ({offer.product})" if fit.several_products else offer.supplier


def _overall(fit: YieldFit) -> list[float]:
    """The shares of all orders that brought nothing, just what was ordered, and more."""
    shares = [(offer.failure_chance, offer.exact_share, offer.over_share) for offer in fit.offers]
    overall: list[float] = np.average(shares, axis=0, weights=[offer.orders for offer in fit.offers]).tolist()
    return overall


def _headline(fit: YieldFit) -> str:
    orders = count(sum(offer.orders for offer in fit.offers), "past order")
    return f"Fitted the yield of {count(len(fit.offers), 'offer')} to {orders}."


def _offer_sentence(fit: YieldFit, offer: OfferFit) -> str:
    if not offer.mean:
        return f"{_name(fit, offer)}: never delivered."
    return (
        f"{_name(fit, offer)}: Yield {percent(offer.mean)}, Yield SD {percent(offer.sd)}, "
        f"{offer.distribution}, Failure chance {percent(offer.failure_chance)}."
    )


def _findings(fit: YieldFit) -> list[str]:
    nothing, exact, over = map(share, _overall(fit))
    found = [f"Of these orders, {nothing} brought nothing, {exact} just what was ordered, and {over} more."]
    if resampled := [_name(fit, offer) for offer in fit.offers if offer.distribution == "history"]:
        found.append(f"No curve fits {some(resampled, 3)}, so the simulation will draw on History itself.")
    if clear := [pair for pair in fit.correlations if pair.clear]:
        first = f"{clear[0].supplier} and {clear[0].other} (correlation {clear[0].measured:.2f})"
        others = f", as are those of {count(len(clear) - 1, 'other pair')}" if len(clear) > 1 else ""
        found.append(f"The yields of {first} are linked{others}.")
    if fit.skipped:
        found.append(f"Left out: {count(fit.skipped, 'row')} with nothing ordered.")
    return found


def _cautions(fit: YieldFit) -> list[str]:
    cautions = []
    if thin := [_name(fit, offer) for offer in fit.offers if offer.thin]:
        cautions.append(
            f"Thin data for {some(thin, 3)}: with under {THIN} orders, or few delivered, a fit is rough."
        )
    if odd := [_name(fit, offer) for offer in fit.offers if offer.outlier]:
        cautions.append(f"Check the units of {some(odd, 3)}: an order brought many times what was ordered.")
    return cautions


def _terms(page: Page, fit: YieldFit) -> None:
    names = ["Supplier", "Product"] if fit.several_products else ["Supplier"]
    terms = [Column(title, PERCENT) for title in ("Yield", "Yield SD", "Failure chance")]
    pasted: list[Column | str] = [*names, *terms, Column("Distribution", "General")]
    rows: list[list[Value]] = []
    for offer in fit.offers:
        figures: list[Value] = [offer.mean, offer.sd, offer.failure_chance, offer.distribution]
        if not offer.mean:
            figures = [None, None, offer.failure_chance, None]
        evidence: list[Value] = [offer.orders, " ".join(offer.warnings) or None]
        rows.append([*(offer.supplier, offer.product)[: len(names)], *figures, *evidence])
    page.heading("Ready to paste into Suppliers")
    page.text(
        "Copy the columns from Yield to Distribution to the offers' rows, and clear any Yield CV there. "
        "Yield and Yield SD are those of the orders that brought something.",
        style.NOTE,
    )
    body = page.table([*pasted, "Past orders", "Warning"], rows)
    table = replace(body, row=body.row - 1, height=body.height + 1)
    page.sheet.names["Fit_suppliers"] = replace(table, width=len(pasted))
    page.sheet.styles += [
        (replace(table, column=len(pasted), width=2), Style(align="center")),
        (replace(body, column=body.width - 1, width=1), Style(colour=style.GREY)),
        (replace(body, column=body.width, width=1), Style(colour=style.RED)),
    ]


def _charts(page: Page, fit: YieldFit) -> None:
    delivering = [offer for offer in fit.offers if offer.mean]
    if not delivering:
        return
    busiest = sorted(delivering, key=lambda offer: -offer.orders)[:_MOST_CHARTS]
    page.heading(
        "Fit against data" + (", for the offers with most orders" if len(delivering) > len(busiest) else "")
    )
    page.charts(*(_fit_plot(fit, offer) for offer in busiest))


def _fit_plot(fit: YieldFit, offer: OfferFit) -> Plot:
    """Where history is the fit, the curve that came closest shows why."""
    delivered = offer.yields[offer.yields > 0]
    chances = (np.arange(4000) + 0.5) / 4000
    fitted = offer.curve.quantile(chances)
    low, high = np.percentile(np.concatenate([fitted, np.quantile(delivered, chances)]), [0.5, 99.5])
    centres, step = bin_centres(low, high, 14 if offer.orders >= 100 else 9)
    labels = [percent(centre, 4).removesuffix("%") for centre in centres]
    if delivered[-1] > centres[-1] + step / 2:
        labels[-1] += "+"
    series = [
        np.append(
            offer.failure_chance, bin_counts(sample, centres) / len(sample) * (1 - offer.failure_chance)
        )
        for sample in (delivered, fitted)
    ]
    curve = (
        f"Closest curve ({offer.closest})" if offer.distribution == "history" else f"Fitted {offer.closest}"
    )
    return Plot(
        "column",
        f"{_name(fit, offer)}: {offer.distribution}",
        ["Yield", "Recorded", curve],
        labelled(["Nil", *labels], *series)[0 if offer.failure_chance else 1 :],
        "Received, in % of the order",
        "Share of orders",
        "0%",
        PALETTE[:2],
    )


def _correlations(page: Page, fit: YieldFit) -> None:
    if len({offer.supplier for offer in fit.offers}) == 1:
        return
    if not fit.correlations:
        page.heading("Correlations")
        page.text(
            "No two suppliers' yields are clearly linked. To be compared, a pair needs orders for one "
            f"product in {FEWEST_SHARED} common periods."
            if fit.has_periods
            else "Give History a Period column to see which suppliers fall short at the same time."
        )
        return
    page.heading("Ready to paste into Correlations")
    page.text(
        "Copy the first three columns. A link that may be chance is set to 0. "
        "Where the measured figures are impossible together, they are moved to ones that are possible.",
        style.NOTE,
    )
    rows: list[list[Value]] = [
        [
            pair.supplier,
            pair.other,
            pair.value,
            None if math.isnan(pair.measured) else pair.measured,
            pair.shared,
            "Clear" if pair.clear else "Implied" if pair.value else "May be chance",
        ]
        for pair in fit.correlations
    ]
    figures = [Column("Correlation", "0.000"), Column("Measured", "0.000"), Column("Periods in common")]
    body = page.table(["Supplier", "Other supplier", *figures, "Evidence"], rows)
    page.sheet.names["Fit_correlations"] = replace(body, row=body.row - 1, height=body.height + 1, width=3)
    page.sheet.styles += [
        (replace(body, column=4, width=3), Style(colour=style.GREY)),
        (replace(body, row=body.row - 1, height=body.height + 1, column=6, width=1), Style(align="right")),
    ]
