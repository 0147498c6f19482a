"""The wind papers' figures and the default's targets, on public data. Run with -s to see them."""

import csv
import json
from collections import Counter

import pytest
from harness import as_csv, json_lines, solvane
from simulation import curve_of, plant_faults, rmse, train, verdicts

pytestmark = pytest.mark.figures

INLAND = ["wind_speed", "wind_direction", "air_density", "turbulence_intensity", "wind_shear"]
TURKEY = {"power": 1, "wind_speed": 2, "wind_direction": 4}


def read(path, columns):
    with path.open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))[1:]
    return [{name: float(row[place]) for name, place in columns.items()} for row in rows]


@pytest.fixture(scope="module")
def inland(data):
    columns = {name: place for place, name in enumerate(INLAND + ["power"], 1)}
    return read(data / "wind" / "inland-wt1.csv", columns)


@pytest.fixture(scope="module")
def turkey(data):
    return read(data / "wind" / "turkey-2018.csv", TURKEY)


@pytest.fixture
def as_published(data, tmp_path):
    def fit(family, *options, seed=1):
        flags = ["--column", "wind_speed=V", "--column", "power=y", "--no-clean", "--seed", seed]
        flags += ["--family", family, "--models", tmp_path, *(f"--set={one}" for one in options)]
        return json.loads(solvane("fit", data / "wind" / "inland-wt1.csv", "--json", *flags).stdout)

    return fit


def test_polynomials_match_brasil_2018(as_published):
    found = [as_published("polynomial", f"degree={degree}")["sse"] for degree in range(1, 9)]
    published = [10.471, 9.5108, 8.3965, 8.1183, 8.0952, 8.0814, 8.0711, 8.0629]
    assert [float(f"{sse / 1e6:.5g}") for sse in found] == published


@pytest.mark.parametrize(
    "family, options, millions",
    [
        ("logistic4", "", 8.11382),
        ("logistic5", "", 8.07949),
        *(
            ("mlp", f"hidden={n}", sse)
            for n, sse in enumerate([8.1139, 8.0769, 8.0796, 8.0664, 8.0618], 1)
        ),
        *(("anfis", f"rules={n}", sse) for n, sse in enumerate([8.0610, 8.0612, 8.0598], 3)),
        *(("tsk", f"rules={n}", sse) for n, sse in enumerate([8.0619, 8.0724, 8.0605], 3)),
        *(
            ("tsk", f"rules={n} membership=triangular spread=4.5", sse)
            for n, sse in enumerate([8.1122, 8.1577, 8.1109], 3)
        ),
    ],
)
def test_a_family_matches_or_beats_its_published_error(as_published, family, options, millions):
    found = as_published(family, *options.split())["sse"] / 1e6
    print(f"\n{family} {options}: {found:.4f} against {millions}")
    assert 8 < found <= 1.001 * millions


def test_bisquare_tsk_and_prisma_match_their_figures(as_published):
    assert as_published("tsk", "loss=bisquare")["sse"] == pytest.approx(8.2976e6, rel=0.002)
    for seed in (1, 2):
        prisma = as_published("prisma", seed=seed)
        assert prisma["bic"] == pytest.approx(756155.9, abs=2) and len(prisma["terms"]) == 9


def split(rows):
    return rows[: len(rows) * 7 // 10], rows[len(rows) * 7 // 10 :]


def test_auto_beats_boosted_trees_on_later_rows(inland, tmp_path):
    earlier, later = split(inland)
    train(tmp_path, earlier, "--no-clean")
    error = rmse(later, verdicts(tmp_path, later))
    print(f"\nRMSE without cleaning: {error:.3f}")
    assert error <= 7.2


def test_the_cleaned_model_is_nearly_as_good_and_its_band_holds(inland, tmp_path):
    earlier, later = split(inland)
    train(tmp_path, earlier)
    judged = verdicts(tmp_path, later)
    rows = [row | verdict for row, verdict in zip(later, judged)]

    def held(slowest, fastest):
        chosen = [row for row in rows if slowest <= row["wind_speed"] < fastest]
        return sum(row["low"] <= row["power"] <= row["high"] for row in chosen) / len(chosen)

    by_wind = [held(0, 6), held(6, 11), held(11, 99)]
    print(f"\nRMSE {rmse(later, judged):.3f}; the band holds {held(0, 99):.1%}, by wind {by_wind}")
    assert rmse(later, judged) <= 7.5 and 0.92 <= held(0, 99) <= 0.98
    assert all(0.90 <= share <= 0.99 for share in by_wind)


@pytest.mark.parametrize("first", range(0, 7))
def test_three_months_are_never_much_worse_than_bins(turkey, tmp_path, first):
    month = len(turkey) // 12
    history, later = (turkey[n * month : (n + 3) * month] for n in (first, first + 3))
    lines = json_lines(solvane("clean", "-", "--asset=T1", "--json", stdin=as_csv(later)).stdout)
    sound = [row for row, line in zip(later, lines) if line["label"] == "normal"]
    errors = []
    for family in ("auto", "bins"):
        train(tmp_path, history, "--family", family)
        errors.append(rmse(sound, verdicts(tmp_path, sound)))
    print(f"\nFrom month {first + 1}: {errors[0] / errors[1]:.3f} of the error of bins")
    assert errors[0] <= 1.01 * errors[1]


@pytest.mark.parametrize("name, rated", [("turkey", 3600), ("inland", 100)])
def test_a_fifth_of_faults_hardly_moves_the_curve(request, tmp_path, name, rated):
    rows = request.getfixturevalue(name)
    rows = [{key: row[key] for key in TURKEY} for row in rows]
    curves = []
    for history in (rows, plant_faults(rows, rated)[0]):
        train(tmp_path, history)
        curves.append(curve_of(tmp_path, [step / 2 for step in range(7, 41)]))
    moved = max(abs(a - b) for a, b in zip(*curves)) / rated
    print(f"\n{name}: the curve moved by at most {moved:.2%} of rated power")
    assert moved < 0.01


def test_the_turkish_year_is_cleaned_as_others_found(data, turkey):
    path = data / "wind" / "turkey-2018.csv"
    as_paper = json_lines(solvane("clean", path, "--paper", "--json").stdout)
    assert Counter(line["label"] for line in as_paper)["noise"] == 766  # as in scikit-learn
    labels = [line["label"] for line in json_lines(solvane("clean", path, "--json").stdout)]
    capped = Counter(
        label
        for row, label in zip(turkey, labels)
        if row["wind_speed"] > 13 and 3455 < row["power"] < 3467
    )
    assert capped.total() > 400 and capped["normal"] > 0.99 * capped.total()


def test_weibull_fits_of_the_turkish_wind(data):
    def fit(*flags):
        lines = solvane("weibull", data / "wind" / "turkey-2018.csv", "--json", *flags).stdout
        return {line["method"]: line for line in json_lines(lines)}

    fits = fit()
    assert len(fits) == 7 and min(fits, key=lambda method: fits[method]["rmse"]) == "cuckoo"
    assert (fits["mle"]["k"], fits["mle"]["c"]) == pytest.approx(
        (1.8571, 8.5148), abs=1e-4
    )  # SciPy
    for seed in range(2, 6):
        again = fit("--method", "cuckoo", "--seed", seed)["cuckoo"]
        assert all(again[key] == pytest.approx(fits["cuckoo"][key], abs=2e-7) for key in "kc")
