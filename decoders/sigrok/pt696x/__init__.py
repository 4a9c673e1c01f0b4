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

'''
The PT6961 and its relatives (SC6961, PT6963, PT6958, PT6964, TM1628, TM1638)
drive multiplexed LED displays and scan a key matrix.

A frame lasts while STB is low. Bits are taken on rising CLK edges, least
significant first. The first byte is a command; display data follows an
address command, and key data follows a read command.

For a chip with one shared data pin (DIO), assign it to DIN, leave DOUT
unassigned, and choose that chip or set the option 'shared_data' to 'yes'.
'''

from .pd import Decoder  # noqa: F401
