"""Makes eta and eta' at the centres of the Taylor cells of src/lib/math/eta.c."""

from common import eta_and_slope, numbers, write_source


def lattice(name: str, cells: int, width: float) -> str:
    rows = []
    for column in range(cells):
        for row in range(cells):
            value, slope = eta_and_slope(complex(column + 0.5, row + 0.5) * width)
            rows.append(numbers([value.real, value.imag, slope.real, slope.imag]))
    return f"static const double {name}[{cells} * {cells}][4] = {{{', '.join(rows)}}};\n"


def main() -> None:
    write_source("src/lib/math/eta_table.h", __file__,
                 lattice("eta_near", 16, 0.5) + "\n" + lattice("eta_far", 22, 2.0))


if __name__ == "__main__":
    main()
