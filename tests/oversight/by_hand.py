"""Made-up contracts, and claims on them worked out by hand. Nothing here uses the engine."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from common.periods import Span, month_end

MONTHS = range(48)  # From January 2021. Bids are in month 10, and work is in months 13 to 30.
BIDS, FIRST_WORK, COMPLETION, LAST_WORK = 10, 13, 26, 30
NEIGHBOURS = 8
# What can be got wrong under each clause.
PLANTABLE = {
    "ap-go-62": ["band", "base", "revised", "series", "late", "r", "fall"],
    "odisha-om-15847": ["coefficient", "base", "revised", "series", "late", "extra", "r", "fall"],
    "rusdip-circular-40": [
        "coefficient", "base", "quarters", "revised", "series", "late", "extra", "r", "rounding", "fall",
    ],
    "odisha-gcc-54": [
        "coefficient", "base", "quarters", "revised", "series", "late", "extra", "r", "rounding", "fall",
    ],
}  # fmt: skip
KINDS = {
    "ap-go-62": "labour",
    "odisha-om-15847": "cement",
    "rusdip-circular-40": "material",
    "odisha-gcc-54": "pol",
}


def day(month, of_month=1):
    return date(2021 + month // 12, month % 12 + 1, of_month)


def rounded(value, places):
    return value if places is None else value.quantize(Decimal(10) ** -places, ROUND_HALF_UP)


@dataclass
class MadeUp:
    """One component, a share of R. An RA bill is measured and paid each month; the last four are late."""

    clause: str
    share: Decimal
    work: dict  # By month: (ordinary, extra).
    series: list  # Ours, and then its neighbours.
    first_published: list

    @classmethod
    def at_random(cls, random, clause):
        def walk():
            level, figures = random.uniform(110, 160), []
            for _ in MONTHS:
                level *= 1 + random.gauss(0.002, 0.022)
                figures.append(Decimal(f"{level:.1f}"))
            return figures

        size = 10 ** random.uniform(5, 7.3)  # A month's work: one lakh to two crore.
        work = {
            month: (
                Decimal(f"{size * random.uniform(0.3, 1.7):.2f}"),
                Decimal(f"{size * random.uniform(0.02, 0.2) * (random.random() < 0.3):.2f}"),
            )
            for month in range(FIRST_WORK, LAST_WORK + 1)
        }
        series = [walk() for _ in range(1 + NEIGHBOURS)]
        early = [figure + Decimal(random.choice([-6, -3, -1, 0, 0, 1, 2, 4])) / 10 for figure in series[0]]
        return cls(clause, Decimal(random.choice([5, 15, 30])), work, series, early)

    def deductions(self, month):
        """(CPOH, premium, GST) in an Andhra Pradesh bill, whose gross is the work and these."""
        return [rounded(sum(self.work[month]) * Decimal(rate), 2) for rate in ("0.13615", "0.042", "0.2121")]

    def monthly(self, number):
        return {f"{day(month):%Y-%m}": str(self.series[number][month]) for month in MONTHS}

    def case(self):
        bills = []
        for month, (ordinary, extra) in self.work.items():
            work = [{"date": day(month, 20), "amount": ordinary}]
            work += [{"date": day(month, 20), "amount": extra, "extra": True}] * bool(extra)
            bills.append({"number": month, "date": day(month, 22), "paid": day(month, 26), "work": work})
            if self.clause == "ap-go-62":
                taken = dict(zip(("cpoh", "premium", "reimbursables"), self.deductions(month), strict=True))
                bills[-1] |= taken | {"gross": ordinary + extra + sum(taken.values())}
        terms = dict.fromkeys(("estimate_sanctioned", "bids_due"), day(BIDS, 10))
        terms |= {
            "bids_opened": day(BIDS + (self.clause == "odisha-om-15847"), 10),
            "tender_invited": day(11),
        }
        terms |= {"accepted": day(12, 15), "start": day(FIRST_WORK), "completion": month_end(day(COMPLETION))}
        return {
            "clause": self.clause,
            "through": day(47),
            "contract": terms | {"value": "400000000"},
            "settings": {"quarter_starts": 2} if self.clause == "rusdip-circular-40" else {},
            "components": [{"name": "It", "kind": KINDS[self.clause], "series": "ours", "share": self.share}],
            "ra_bills": bills,
            "series": {"ours": {"monthly": self.monthly(0)}},
        }

    def claim(self, wrong):
        """{period: amount}. `wrong` gives each mistake's variety, such as {"base": -1, "series": 3}."""
        quarterly = self.clause in ("rusdip-circular-40", "odisha-gcc-54")
        first = FIRST_WORK - ("quarters" in wrong)  # Calendar quarters begin a month before the contract's.
        periods = [
            range(m, m + (3 if quarterly else 1)) for m in range(first, LAST_WORK + 1, 3 if quarterly else 1)
        ]
        return {
            Span(day(months[0]), month_end(day(months[-1]))): self._amount(months, first, wrong)
            for months in periods
        }

    def _amount(self, months, first, wrong):
        def quarter_holding(month):
            return range(start := month - (month - first) % 3, start + 3)

        def mean(span, early=0):
            figures = [
                (
                    self.first_published
                    if month in span[len(span) - early :]
                    else self.series[wrong.get("series", 0)]
                )[month]
                for month in span
            ]
            return figures[0] if len(span) == 1 else rounded(sum(figures) / 3, wrong.get("rounding", 2))

        shift = wrong.get("base", 0)
        base_months = quarter_holding(BIDS) if self.clause == "rusdip-circular-40" else [BIDS]
        base = mean([month + shift for month in base_months])
        current = mean(
            months, early=min(2, len(months)) * ("revised" in wrong)
        )  # The latest two are provisional.
        lines = []
        for late in (False, True):
            value = sum(
                self._r(month, wrong)
                for month in months
                if month in self.work and (month > COMPLETION) == late
            )
            now, penalised = current, late and "late" not in wrong
            if penalised and self.clause == "rusdip-circular-40":
                now = min(now, mean(quarter_holding(COMPLETION), early=2 * ("revised" in wrong)))
            amount = rounded(
                self._coefficient(wrong) * self.share * value * self._movement(now, base, wrong) / base / 100,
                2,
            )
            if penalised and self.clause != "rusdip-circular-40":
                amount = min(amount, 0) if self.clause == "ap-go-62" else 0
            lines.append(max(amount, 0) if "fall" in wrong else amount)
        return Decimal(sum(lines))

    def _r(self, month, wrong):
        ordinary, extra = self.work[month]
        if self.clause == "ap-go-62":
            return ordinary + extra + (self.deductions(month)[wrong["r"]] if "r" in wrong else 0)
        return (ordinary + extra * ("extra" in wrong)) * Decimal(
            {1: "1.12", 2: "1.18"}.get(wrong.get("r"), 1)
        )

    def _coefficient(self, wrong):
        if "coefficient" in wrong or self.clause == "ap-go-62":
            return Decimal(1)
        return Decimal("0.75" if self.clause == "rusdip-circular-40" else "0.85")

    def _movement(self, now, base, wrong):
        band = base * Decimal("0.05") * (self.clause == "ap-go-62")
        if abs(now - base) <= band:
            return 0
        return now - base - (0 if "band" in wrong else band.copy_sign(now - base))


def variety(random, family):
    choices = {"base": [-1, 1], "series": range(1, NEIGHBOURS + 1), "r": [1, 2], "rounding": [None, 0, 1]}
    return random.choice(choices.get(family, [True]))
