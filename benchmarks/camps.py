"""How often simulated panels with two stances are found to form camps, when they do and when they do not.

python benchmarks/camps.py
"""

import numpy as np

from elicit.pooling import camps

PANELS = 1000
SIZES = (3, 4, 6, 10, 20, 50, 500)
SPLITS = ((2, 2), (3, 2), (10, 10), (15, 5))


def around(rng, mean, deviation, size):
    concentration = mean * (1 - mean) / deviation**2 - 1
    return rng.beta(mean * concentration, (1 - mean) * concentration, size)


def share(chances, *arguments):
    panels = (chances(*arguments) for _ in range(PANELS))
    return f"{np.mean([bool(camps(np.column_stack([one, 1 - one]))) for one in panels]):.1%}"


def main():
    rng = np.random.default_rng(0)
    alike = {
        "60% ± 9": lambda size: around(rng, 0.6, 0.09, size),
        "50% ± 15": lambda size: around(rng, 0.5, 0.15, size),
        "50% ± 15, in quarters": lambda size: (around(rng, 0.5, 0.15, size) * 4).round() / 4,
        "anywhere from 0 to 100%": rng.random,
    }
    print("No camps", *SIZES, sep=" | ")
    for name, chances in alike.items():
        print(name, *(share(chances, size) for size in SIZES), sep=" | ")

    def split(low, deviation, many, few):
        return np.concatenate([around(rng, low, deviation, many), around(rng, 1 - low, deviation, few)])

    print("Two camps", *(f"{many} + {few}" for many, few in SPLITS), sep=" | ")
    for low, deviation in ((0.1, 0.05), (0.2, 0.07), (0.3, 0.05)):
        name = f"{low:.0%} and {1 - low:.0%}, ± {100 * deviation:.0f}"
        print(name, *(share(split, low, deviation, *sizes) for sizes in SPLITS), sep=" | ")


if __name__ == "__main__":
    main()
