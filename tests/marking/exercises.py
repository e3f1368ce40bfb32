from tests.helpers import ELLIPSE, toml

PRODUCTS_PROBLEM = (
    "max 3x1 + 5x2 + 6x3; x1 + 2x2 + 4x3 <= 70; 2x1 + x2 + 2x3 <= 80; 3x1 + 2x2 + 2x3 <= 60; x >= 0"
)
CIRCLES = "min (x1 - 6)^2 + (x2 - 2)^2; -x1 + 2x2 <= 4; 3x1 + 2x2 <= 12; x1, x2 >= 0"

REDUCED = toml(ELLIPSE, "reduced-gradient", start=[1, 1], basis=[1, 3])
PROJECTED = toml(ELLIPSE, "projected-gradient", start=[1, 1])
ZOUTENDIJK = toml(CIRCLES, "zoutendijk", start=[2, 3])
PRODUCTS = toml(PRODUCTS_PROBLEM)
SMALL = toml("max 2x1 - x2; -3x1 + 2x2 <= 2; 2x1 - 4x2 <= 3; x1 + x2 <= 6; x >= 0")
TWO_PHASES = "max 4x1 + 5x2; 2x1 + x2 <= 6; x1 + 2x2 <= 5; x1 + x2 >= 1; x1 + 4x2 >= 2; x >= 0"
