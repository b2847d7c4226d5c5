"""The bound without the simplex method: its time in LP units, and how far it lies below the LP's optimum."""

from functools import partial

import numpy as np
from unit import cpu_seconds, parser, unit_seconds, windows_in

from quarteropt.dispatch.api import read_inputs
from quarteropt.dispatch.lp.bound import CertifiedWindow
from quarteropt.dispatch.lp.simplex import InverterLp


def main() -> None:
    folder = parser(__doc__).parse_args().windows
    unit = unit_seconds(folder)
    print("| Window | Rough | Below the LP, EUR | ms | LP units |")
    for name, data in windows_in(folder).items():
        window, design = read_inputs(data, data)
        ceiling = 2 * float(window.backups.prices(window.buy_price).max())
        optimum = InverterLp(window).evaluate(design).cost
        for rough in (False, True):
            bound = partial(CertifiedWindow(window, ceiling, all_sizes=False, rough=rough).evaluate, design)
            distance, seconds = optimum - bound().cost, np.median([cpu_seconds(bound) for _ in range(7)])
            print(f"| {name} | {rough} | {distance:.2f} | {1000 * seconds:.0f} | {seconds / unit:.3f} |")


if __name__ == "__main__":
    main()
