##
## This file is part of ledrig, and follows the conventions of the
## libsigrokdecode project.
##
## Copyright (C) 2026 The ledrig authors
##
## This program is free software: you can redistribute it and/or modify
## it under the terms of the GNU General Public License as published by
## the Free Software Foundation, either version 3 of the License, or
## (at your option) any later version.
##
## This program is distributed in the hope that it will be useful,
## but WITHOUT ANY WARRANTY; without even the implied warranty of
## MERCHANTABILITY or FITNESS FOR A PARTICULAR PURPOSE.  See the
## GNU General Public License for more details.
##
## You should have received a copy of the GNU General Public License
## along with this program.  If not, see <http://www.gnu.org/licenses/>.
##

from typing import Dict, NamedTuple, Tuple


class Chip(NamedTuple):
    modes: Dict[int, Tuple[int, int]]  # code: (grids, segments)
    ram_bytes: int
    key_bytes: int
    key_bits: Tuple[Tuple[int, ...], ...]  # K1 upward, for odd then even rows
    shared_data: bool
    twait_us: int


TWO_MODES = {2: (6, 12), 3: (7, 11)}
WIDE_MODES = {0: (4, 14), 1: (5, 13), 2: (6, 12), 3: (7, 11)}
NARROW_MODES = {0: (4, 13), 1: (5, 12), 2: (6, 11), 3: (7, 10)}
THREE_COLUMNS = ((0, 1, 2), (3, 4, 5))
TWO_COLUMNS = ((0, 1), (3, 4))

chips = {
    'pt6961': Chip(TWO_MODES, 14, 5, THREE_COLUMNS, False, 1),
    'sc6961': Chip(TWO_MODES, 14, 5, THREE_COLUMNS, False, 1),
    'pt6963': Chip(WIDE_MODES, 14, 5, THREE_COLUMNS, False, 1),
    'pt6958': Chip({}, 10, 3, ((0, 1, 2, 3), (4, 5, 6, 7)), False, 1),
    'ltm-0340em-02': Chip({3: (7, 11)}, 14, 5, THREE_COLUMNS, False, 1),
    'pt6964': Chip(NARROW_MODES, 14, 5, TWO_COLUMNS, True, 1),
    'tm1628': Chip(NARROW_MODES, 14, 5, TWO_COLUMNS, True, 2),
    'tm1638': Chip({}, 16, 4, ((2, 1, 0), (6, 5, 4)), True, 2),
}

# Grid pulse width at each dimming level, in sixteenths of a slot.
sixteenths = (1, 2, 4, 10, 11, 12, 13, 14)
