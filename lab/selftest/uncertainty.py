"""Published uncertainty budgets, put through the code of `poverka budget`."""

from collections.abc import Iterator

from ...engine.budgets.model_file import checked_model
from ...engine.budgets.result import Evaluated
from ...model.comparison import Comparison, printed
from ...sessions.tomltext import parse_toml

_GAUGE_BLOCK = """
model = ["l = l_s + d0 + d1 + d2 - l_s*(d_alpha*(theta + cycle) + alpha_s*d_theta)"]
probability = 0.99
[inputs]
l_s = { value = 50000623, u = 25, dof = 18 }
d0 = { value = 215, u = 5.8, dof = 24 }
d1 = { value = 0, u = 3.9, dof = 5 }
d2 = { value = 0, u = 6.7, dof = 8 }
alpha_s = { value = 11.5e-6, distribution = "rectangular", half_width = 2e-6 }
theta = { value = -0.1, u = 0.2 }
cycle = { value = 0, distribution = "arcsine", half_width = 0.5 }
d_alpha = { value = 0, distribution = "rectangular", half_width = 1e-6, dof = 50 }
d_theta = { value = 0, distribution = "rectangular", half_width = 0.05, dof = 2 }
"""
_RESISTANCE = """
model = ["R = V/I*cos(phi)"]
correlations = [["V", "I", -0.3553], ["V", "phi", 0.8576], ["I", "phi", -0.6451]]
[inputs]
V = { readings = [5.007, 4.994, 5.005, 4.990, 4.999] }
I = { readings = [0.019663, 0.019639, 0.019640, 0.019685, 0.019678] }
phi = { readings = [1.0456, 1.0438, 1.0468, 1.0428, 1.0433] }
"""
_THERMOMETER = """
model = ["correction = b(30)"]
[fits.b]
x = [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
y = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]
origin = 20
"""
_CALLIPER = """
model = ["E = block + temperature + resolution + mechanical"]
rectangles = true
[inputs]
block = { value = 0, distribution = "rectangular", half_width = 0.8 }
temperature = { value = 0, distribution = "rectangular", half_width = 3.45 }
resolution = { value = 100, distribution = "rectangular", half_width = 25 }
mechanical = { value = 0, distribution = "rectangular", half_width = 50 }
"""
_MASS = """
model = ["dm = (m_R + dm_R)*(1 + (rho_a - 1.2)*(1/rho_W - 1/rho_R)) - 100000"]
probability = 0.95
[inputs]
m_R = { value = 100000, u = 0.05 }
dm_R = { value = 1.234, u = 0.02 }
rho_a = { value = 1.2, distribution = "rectangular", half_width = 0.1 }
rho_W = { value = 8000, distribution = "rectangular", half_width = 1000 }
rho_R = { value = 8000, distribution = "rectangular", half_width = 50 }
"""


def _evaluated(text: str) -> Evaluated:
    found, faults = checked_model(parse_toml(text), text)
    if found is None:
        raise faults[0]
    return found


def gum_annex_h() -> Iterator[Comparison]:
    block, resistance, line = map(_evaluated, (_GAUGE_BLOCK, _RESISTANCE, _THERMOMETER))
    yield printed("H.1: l", "50000838", block.value, "nm")
    yield printed("H.1: u", "32", block.combined.u, "nm")
    yield printed("H.1: ν", "16.7", block.combined.dof, within="0.1")
    yield printed("H.1: k", "2.92", block.combined.k)
    yield printed("H.2: R", "127.732", resistance.value, "Ω")
    yield printed("H.2: u", "0.071", resistance.combined.u, "Ω")
    yield printed("H.3: b", "-0.1494", line.value, "°C")
    yield printed("H.3: u", "0.0041", line.combined.u, "°C")
    yield printed("H.3: r", "-0.930", line.subject.budget.correlations[0, 1])


def calliper() -> Iterator[Comparison]:
    combined = _evaluated(_CALLIPER).combined
    yield printed("k", "1.83", combined.k)
    yield printed("U", "0.06", combined.expanded / 1000, "mm")


def monte_carlo() -> Iterator[Comparison]:
    """The table's interval is the shortest, and the tolerance for its ends is the example's own."""
    from ...engine.budgets.monte_carlo import simulated  # late: it loads numpy

    linear = _evaluated(_MASS)
    yield printed("u (GUM)", "0.0539", linear.combined.u, "mg")
    if found := simulated(linear, 1_000_000).simulation:
        yield printed("u", "0.0754", found.u, "mg", within="0.0005")
        yield printed("min", "1.0834", found.shortest[0], "mg", within="0.005")
        yield printed("max", "1.3825", found.shortest[1], "mg", within="0.005")
