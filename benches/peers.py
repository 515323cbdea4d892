"""Times the Python packages that the benchmarks compare with.

Run as `peers.py NAME ARGUMENT`. It prints the figures as one JSON object. Imports and input are not timed.
"""

import contextlib
import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
Figures = dict[str, float]


def timed(runs: int, work: Callable[[], T]) -> tuple[float, T]:
    """The median seconds of several runs, and the last result."""
    seconds: list[float] = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def read_csv(path: str) -> Figures:
    import polars

    return {"first": timed(1, lambda: polars.read_csv(path))[0], "seconds": timed(3, lambda: polars.read_csv(path))[0]}


def read_excel(path: str) -> Figures:
    import fastexcel
    import polars  # noqa: F401

    def read() -> object:
        return fastexcel.read_excel(path).load_sheet(0).to_polars()

    return {"first": timed(1, read)[0], "seconds": timed(1, read)[0]}


def read_sheets(path: str) -> Figures:
    import fastexcel

    def read() -> object:
        book = fastexcel.read_excel(path)
        return [book.load_sheet(name) for name in book.sheet_names]

    return {"seconds": timed(1, read)[0]}


def fit_mbbefd(path: str) -> Figures:
    import insurance_ilf
    import numpy

    rates = numpy.fromfile(path, dtype="<f8")
    seconds, fit = timed(1 if len(rates) > 100_000 else 21, lambda: insurance_ilf.fit_mbbefd(rates))
    return {"seconds": seconds, "log_likelihood": fit.loglik}


def reinstatements(steps: str) -> Figures:
    """100 xs 100 with one reinstatement at 100%, for 0.5 Pareto claims a year, with as many steps as Firstloss takes."""
    from gemact import lossmodel

    def price() -> float:
        layer = lossmodel.Layer(cover=100, deductible=100, n_reinst=1, reinst_percentage=1)
        model = lossmodel.LossModel(
            frequency=lossmodel.Frequency(dist="poisson", par={"mu": 0.5}),
            severity=lossmodel.Severity(dist="genpareto", par={"loc": 100, "scale": 100 / 1.2, "c": 1 / 1.2}),
            policystructure=lossmodel.PolicyStructure(layers=layer),
            aggr_loss_dist_method="fft",
            n_sev_discr_nodes=int(steps) + 1,
            sev_discr_step=100 / int(steps),
            n_aggr_dist_nodes=8 * int(steps),
        )
        return float(model.pure_premium_dist[0])

    import twiggy

    twiggy.emitters.clear()
    seconds, premium = timed(21, price)
    return {"seconds": seconds, "pure_premium": premium}


def compound(path: str) -> Figures:
    from prospicio import aggregate, distributions

    lattice = json.loads(Path(path).read_text())
    count = distributions.Poisson(sum(lattice["counts"]))
    severity = distributions.Grid(lattice["step"], lattice["counts"], normalize=True)
    seconds, (annual, _) = timed(21, lambda: aggregate.fft(count, severity, lattice["points"]))
    return {"seconds": seconds, "mean": annual.mean()}


def market(path: str) -> Figures:
    """The same calibration written plainly: every band at every retention for each curve that is tried."""
    import numpy
    from numpy.typing import NDArray
    from scipy import optimize

    given = json.loads(Path(path).read_text())
    edges = numpy.array(given["edges"])
    cedants = given["cedants"]

    def calibrate() -> float:
        values, shares = (numpy.array([cedant[key] for cedant in cedants]) for key in ("values", "shares"))
        weights = numpy.array([cedant["premium"] * (edges[:-1] >= cedant["entry"]) for cedant in cedants])
        losses = numpy.array(
            [numpy.clip(numpy.array(c["claims"])[:, None] - edges[:-1], 0, edges[1] - edges[0]).sum(0) for c in cedants]
        )
        burning_cost = (losses * (weights > 0)).sum(0) / weights.sum(0)
        rates = numpy.minimum(edges / values[:, :, None], 1)

        def error(logs: NDArray[numpy.float64]) -> float:
            b, g = numpy.exp(logs)
            curve = numpy.log(((g - 1) * b + (1 - g * b) * b**rates) / (1 - b)) / numpy.log(g * b)
            layers = numpy.diff(numpy.einsum("cb,cbr->cr", shares, curve))
            exposure = given["loss_ratio"] * (weights * layers).sum(0) / weights.sum(0)
            return float(numpy.mean((exposure - burning_cost) ** 2))

        def swiss_re(c: float) -> NDArray[numpy.float64]:
            return numpy.array([3.1 - 0.15 * c * (1 + c), c * (0.78 + 0.12 * c)])

        c = optimize.minimize_scalar(lambda c: error(swiss_re(c)), bounds=(0.1, 12), method="bounded").x
        start = swiss_re(c)
        optimize.minimize(
            lambda logs: numpy.log(error(logs) * (1 + ((logs - start) ** 2).sum() / 16)), start, method="Nelder-Mead"
        )
        return float(c)

    seconds, c = timed(3, calibrate)
    return {"seconds": seconds, "c": c}


def frontier(folder: str) -> Figures:
    """NSGA-II, 100 by 100. Its capital is compared with the least that Firstloss needs for as much return."""
    import numpy as np
    from numpy.typing import NDArray
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    book = json.loads((Path(folder) / "book.json").read_text())
    premium, result = np.array(book["premium"]), np.array(book["result"])
    matrix = np.array(book["matrix"] or [])
    own = np.array(book["capital"]) if matrix.size else premium
    outgo = np.fromfile(Path(folder) / "outgo.bin").reshape(len(premium), -1) + result[:, None]
    place = outgo.shape[1] - int(np.ceil(0.005 * outgo.shape[1]))

    def evaluate(factors: NDArray[np.float64], out: dict[str, object], *_: object, **__: object) -> None:
        if matrix.size:
            capital = np.sqrt(((factors * own) @ matrix * (factors * own)).sum(axis=1))
        else:
            capital = np.partition(factors @ outgo, place, axis=1)[:, place]
        out["F"] = np.column_stack([capital, -factors @ result])
        out["G"] = 0.9 - factors @ premium / premium.sum()

    problem = Problem(n_var=len(premium), n_obj=2, n_ieq_constr=1, xl=0.5, xu=1.2)
    problem._evaluate = evaluate
    seconds, found = timed(3, lambda: minimize(problem, NSGA2(pop_size=100), ("n_gen", 100), seed=1).F)
    reaching = np.searchsorted(book["gains"], -found[:, 1])
    within = reaching < len(book["gains"])
    excess = found[within, 0] / np.array(book["capitals"])[reaching[within]] - 1
    return {
        "seconds": seconds,
        "median_excess": float(np.median(excess)),
        "least_excess": float(excess.min()),
        "beyond": float((~within).sum()),
    }


def tariff(path: str) -> Figures:
    """Rates weighted by exposure, with the claims of freMTPL2sev."""
    import lightgbm
    import numpy as np
    import pandas
    from glum import GeneralizedLinearRegressor, TweedieDistribution

    given = json.loads(Path(path).read_text())
    policies = pandas.read_csv(Path(given["data"]) / "freMTPL2freq.csv.gz")
    claims = pandas.read_csv(Path(given["data"]) / "freMTPL2sev.csv").groupby("IDpol")["ClaimAmount"]
    exposure = policies["Exposure"].to_numpy()
    count, cost = (policies["IDpol"].map(sums).fillna(0).to_numpy() / exposure for sums in (claims.count(), claims.sum()))
    factors = policies[["VehPower", "VehBrand", "VehGas", "Area", "Region"]].astype("category")
    factors[["VehAge", "DrivAge", "BonusMalus"]] = policies[["VehAge", "DrivAge", "BonusMalus"]].astype(float)

    figures: Figures = {}
    for name, power, rate in (("poisson", 1.0, count), ("tweedie", 1.5, cost)):
        law = TweedieDistribution(power)
        model = GeneralizedLinearRegressor(family=law, link="log", alpha=0, drop_first=True)
        figures[name], _ = timed(3, lambda: model.fit(factors, rate, sample_weight=exposure))
        figures[f"{name}_deviance"] = float(law.deviance(rate, model.predict(factors), exposure))

    held = np.isin(np.arange(len(policies)), given["held_out"])
    training = factors[~held]
    settings = {"objective": "tweedie", "tweedie_variance_power": 1.5, "num_leaves": 16, "learning_rate": 0.05}
    figures["boosting"], trees = timed(
        3,
        lambda: lightgbm.train(
            settings | {"verbose": -1}, lightgbm.Dataset(training, cost[~held], weight=exposure[~held]), 200
        ),
    )
    figures["boosting_deviance"] = float(law.deviance(cost[held], trees.predict(factors[held]), exposure[held]))
    return figures


def limits(path: str) -> Figures:
    import polars as pl
    from prospicio.distributions import Lognormal
    from prospicio.pricing import CasualtyProfile

    columns = pl.read_csv(path, infer_schema_length=None).cast(pl.Float64).to_dict(as_series=False)
    ratios = [0.65] * len(columns["premium"])
    preparing, book = timed(
        11,
        lambda: CasualtyProfile(
            [Lognormal(7.0, 2.4)],
            limit=columns["policy_limit"],
            premium=columns["premium"],
            elr=ratios,
            attachment=columns["deductible"],
            share=columns["share"],
        ),
    )
    rating, rated = timed(11, lambda: book.rate(4e6, 1e6, alae="in_severity"))
    return {"preparing": preparing, "rating": rating, "loss": rated.ceded}


PEERS: dict[str, Callable[[str], Figures]] = {
    peer.__name__: peer
    for peer in (
        read_csv, read_excel, read_sheets, fit_mbbefd, reinstatements, compound, limits, market, frontier, tariff
    )
}

if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        figures = PEERS[sys.argv[1]](sys.argv[2])
    print(json.dumps(figures))
