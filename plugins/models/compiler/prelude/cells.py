"""Grids of cells. Each word of their records has an array of its own, which runs row by row.

Away from the edges, all cells have their neighbours at the same byte offsets. A neighbourhood is
then a list that shares a table of those offsets, and costs nothing to make.
"""

from typing import Any

from intrinsics import *
from memory import *
from space import *
from vectors import *

MAX_TABLE_RADIUS = 8
TABLE_BYTES = 1152

# A table for `beside` has up to four offsets, and then their number.
SIDE_COUNT = 16
SIDE_TABLE_BYTES = 32


def column_at(cell: int) -> int:
    """The column of the cell at this address."""
    return load32(cell, COLUMN) & LANE_MASK


def row_at(cell: int) -> int:
    """The row of the cell at this address."""
    return load32(cell, ROW) & LANE_MASK


def cell_with_index(cells: Population, index: int) -> int:
    """The address of a cell, counted row by row."""
    return cells.block + index * CELL_BYTES


def cell_address(cells: Population, column: int, row: int) -> int:
    """The address of the cell in this column and row."""
    return cell_with_index(cells, row * cells.columns + column)


def create_cells(cells: Population, columns: int, rows: int) -> None:
    """Allocates and numbers a grid's cells, and fills in its tables. `beside` takes radius 0."""
    cells.is_grid, cells.block = 1, allocate(distance_to_word(cells, cells.record_bytes))
    cells.count = cells.living = columns * rows
    shared.words += cells.count * (cells.record_bytes // 8)
    order = reserve(cells.order, 4 * cells.count)
    cells.columns, cells.rows = columns, rows
    cells.cell_width, cells.cell_height = shared.width / columns, shared.height / rows
    tables = cells.offset_tables = allocate(TABLE_BYTES * (MAX_TABLE_RADIUS + 1))
    for row in range(rows):
        for column in range(columns):
            cell = cell_address(cells, column, row)
            store32(order + 4 * (row * columns + column), 0, cell)
            right, top = columns - 1 - column, rows - 1 - row
            margin = least(least(least(column, right), least(row, top)), MAX_TABLE_RADIUS)
            sides = (column == 0) + 2 * (right == 0) + 4 * (row == 0) + 8 * (top == 0)
            store32(cell, COLUMN, column + (margin << LANE_BITS))
            store32(cell, ROW, row + (sides << LANE_BITS))
            if load32(side_table(cells, cell), SIDE_COUNT) == 0:
                fill_side_table(cells, cell)
    for radius in range(1, MAX_TABLE_RADIUS + 1):
        entry = tables + radius * TABLE_BYTES
        for up in range(-radius, radius + 1):
            for right in range(-radius, radius + 1):
                if up | right:
                    store32(entry, 0, (up * columns + right) * CELL_BYTES)
                    entry += 4


def lane_at(coordinate: float, size: float, count: int) -> int:
    """The column or row at a coordinate that has been `wrapped`, or else the nearest."""
    # Multiplying and dividing by the same whole number never changes a float's whole part.
    lane = truncate(coordinate if size - count == 0 else coordinate * count / size)
    if rarely(not is_below(lane, count)):
        return choose(lane < 0, 0, count - 1)
    return lane


def grid_at(self: Kind, position: Vec) -> Member:
    """`Class.at`."""
    cells, width, height = population_of(self), shared.width, shared.height
    column = lane_at(wrapped(position.x, width), width, cells.columns)
    row = lane_at(wrapped(position.y, height), height, cells.rows)
    return member_at(self, cell_address(cells, column, row))


def grid_columns(self: Kind) -> int:
    """`Class.columns`."""
    return population_of(self).columns


def grid_rows(self: Kind) -> int:
    """`Class.rows`."""
    return population_of(self).rows


def cell_column(self: Member) -> int:
    """`Cell.column`."""
    return column_at(address_of(self))


def cell_row(self: Member) -> int:
    """`Cell.row`."""
    return row_at(address_of(self))


def centre_of(cells: Population, cell: int) -> Vec:
    """The middle of the cell at this address."""
    x = (column_at(cell) + 0.5) * cells.cell_width
    return word_Vec(x, (row_at(cell) + 0.5) * cells.cell_height)


def member_position(self: Member) -> Vec:
    """A cell's `position`. An agent's is a field."""
    return centre_of(population_of(kind_of(self)), address_of(self))


def shifted_lane(lane: int, shift: int, count: int) -> int:
    """The column or row that is `shift` away, or -1 beyond an edge that does not wrap."""
    if rarely(not is_below(lane + shift, count)):
        return (lane + shift % count + count) % count if edges() == "wrap" else -1
    return lane + shift


def neighbour_address(cells: Population, cell: int, right: int, up: int) -> int:
    """The address of the cell that is so far from another, or 0 if there is none."""
    column = shifted_lane(column_at(cell), right, cells.columns)
    row = shifted_lane(row_at(cell), up, cells.rows)
    if edges() != "wrap" and column | row < 0:
        return 0
    return cell_address(cells, column, row)


def cell_neighbour(self: Member, right: int, up: int) -> Member:
    """`Cell.neighbour`."""
    found = neighbour_address(population_of(kind_of(self)), address_of(self), right, up)
    return member_at(kind_of(self), found, edges() != "wrap")


def side_table(cells: Population, cell: int) -> int:
    """The table for `beside` that all cells share which touch the same edges as this one."""
    return cells.offset_tables + (load32(cell, ROW) >> LANE_BITS) * SIDE_TABLE_BYTES


def cell_beside(self: Member) -> Any:
    """`Cell.beside`."""
    cells, cell = population_of(kind_of(self)), address_of(self)
    # With this branch, the neighbours' addresses do not wait for the cell's own first word.
    offsets, count = cells.offset_tables, 4
    if rarely(load32(cell, ROW) >> LANE_BITS):
        offsets = side_table(cells, cell)
        count = load32(offsets, SIDE_COUNT)
    return member_list(kind_of(self), self, cell, offsets, at_most(count, 4))


def fill_side_table(cells: Population, cell: int) -> None:
    """Lists the offsets of the distinct cells beside one."""
    offsets, count = side_table(cells, cell), 0
    for side in range(4):
        right, up = (side == 2) - (side == 1), (side == 3) - (side == 0)
        other = neighbour_address(cells, cell, right, up)
        # On a grid that is two cells across and wraps, the cells on opposite sides are the same.
        is_repeat = (side == 2) & (cells.columns == 2) | (side == 3) & (cells.rows == 2)
        if other != 0 and other != cell and not (edges() == "wrap" and is_repeat):
            store32(offsets + 4 * count, 0, other - cell)
            count += 1
    store32(offsets, SIDE_COUNT, count)


def word_diffuse(field: Any, share: float) -> None:
    """`diffuse`."""
    if type_of(field) != "layer":
        refuse("this needs a float field of a grid, as in diffuse(Patch.scent, 0.1)")
    if actor() is not None:
        refuse("this spreads the whole grid; call it once, in a 'def step():' outside the classes")
    note("changes", None)
    require((share >= 0) & (share <= 1), "the share that spreads must be from 0 to 1")
    kind, offset = layer_of(field)
    cells = population_of(kind)
    charge(40 * cells.count)
    spread_layer(cells, distance_to_word(cells, offset), share / 8)


@outlined
def spread_layer(cells: Population, distance: int, eighth: float) -> None:
    """Moves a share of a word to each of eight neighbours. What would leave the grid stays put."""
    size, row_bytes = CELL_BYTES * cells.count, CELL_BYTES * cells.columns
    old = reserve(cells.scratch, size) - cells.block
    copy_bytes(cells.block + old, cells.block + distance, size)
    for cell in range(cells.block, cells.block + size, CELL_BYTES):
        own, inflow = load_float(cell + old), 0.0
        if load32(cell, ROW) >> LANE_BITS:
            for way in range(9):
                other = neighbour_address(cells, cell, way % 3 - 1, way // 3 - 1)
                if other != 0 and way != 4:
                    inflow += load_float(other + old) - own
        else:
            for up in (-row_bytes, 0, row_bytes):
                for right in (-CELL_BYTES, 0, CELL_BYTES):
                    inflow += load_float(cell + old + up + right) - own
        store_float(cell + distance, 0, own + eighth * inflow)


def cell_around(self: Member, radius: int = 1) -> Any:
    """`Cell.around`."""
    cells, cell = population_of(kind_of(self)), address_of(self)
    offsets, count = cells.offset_tables + radius * TABLE_BYTES, 4 * radius * (radius + 1)
    if rarely(not is_below(radius - 1, load32(cell, COLUMN) >> LANE_BITS)):
        offsets, count = list_around(cells, cell, radius)
        charge(8 * count)
    return member_list(kind_of(self), self, cell, offsets, count)


def span_around(lane: int, radius: int, count: int) -> tuple[int, int]:
    """The first of the distinct columns or rows within `radius` of one, and their number."""
    reach = least(radius, count)
    if edges() == "wrap":
        return shifted_lane(lane, -radius, count), least(2 * reach + 1, count)
    first = greatest(lane - reach, 0)
    return first, least(lane + reach + 1, count) - first


@outlined
def list_around(cells: Population, cell: int, radius: int) -> tuple[int, int]:
    """The offsets of the distinct cells in a square that no table covers, and their number."""
    radius = greatest(radius, 0)
    left, columns = span_around(column_at(cell), radius, cells.columns)
    row, rows = span_around(row_at(cell), radius, cells.rows)
    offsets = end = take_from_arena(4 * columns * rows + 4)
    for _ in range(rows):
        column, start = left, cell_address(cells, 0, row) - cell
        for _ in range(columns):
            offset = start + column * CELL_BYTES
            store32(end, 0, offset)
            end += 4 * (offset != 0)
            column = choose(column + 1 == cells.columns, 0, column + 1)
        row = choose(row + 1 == cells.rows, 0, row + 1)
    return offsets, (end - offsets) >> 2
