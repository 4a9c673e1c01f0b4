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

from typing import List, NamedTuple, Optional

import sigrokdecode as srd

from .lists import chips, sixteenths

STB, CLK, DIN, DOUT = range(4)


class Ann:
    BIT, DIN, DOUT, COMMAND, DATA, KEYS, WARNING, FRAME, CUT = range(9)


class Bit(NamedTuple):
    value: int
    ss: int


class Decoder(srd.Decoder):
    api_version = 3
    id = 'pt696x'
    name = 'PT696x'
    longname = 'Princeton Technology PT696x'
    desc = 'PT6961 family LED driver and key scan serial protocol.'
    license = 'gplv3+'
    inputs = ['logic']
    outputs: List[str] = []
    tags = ['Display', 'IC']
    channels = (
        {'id': 'stb', 'name': 'STB', 'desc': 'Strobe, active low'},
        {'id': 'clk', 'name': 'CLK', 'desc': 'Clock'},
        {'id': 'din', 'name': 'DIN', 'desc': 'Data to the chip, or DIO'},
    )
    optional_channels = (
        {'id': 'dout', 'name': 'DOUT', 'desc': 'Key data from the chip'},
    )
    options = (
        {'id': 'chip', 'desc': 'Chip', 'default': 'pt6961',
         'values': tuple(chips)},
        {'id': 'shared_data', 'desc': 'Key data is on DIN',
         'default': 'by chip', 'values': ('by chip', 'yes', 'no')},
    )
    annotations = (
        ('bit', 'Bit'),
        ('din-byte', 'Byte to the chip'),
        ('dout-byte', 'Byte from the chip'),
        ('command', 'Command'),
        ('data', 'Display data'),
        ('key', 'Keys pressed'),
        ('warning', 'Warning'),
        ('frame', 'Frame'),
        ('cut-frame', 'Frame cut by the start of the capture'),
    )
    annotation_rows = (
        ('bits', 'Bits', (Ann.BIT,)),
        ('bytes', 'Bytes', (Ann.DIN, Ann.DOUT)),
        ('commands', 'Commands', (Ann.COMMAND, Ann.DATA)),
        ('keys', 'Keys', (Ann.KEYS,)),
        ('frames', 'Frames', (Ann.FRAME, Ann.CUT)),
        ('warnings', 'Warnings', (Ann.WARNING,)),
    )

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.samplerate: Optional[int] = None
        self.has_dout = False
        self.fixed_address = False
        self.read_mode = False
        self.begin_frame(0, cut=True)

    def metadata(self, key: int, value: int) -> None:
        if key == srd.SRD_CONF_SAMPLERATE:
            self.samplerate = value

    def start(self) -> None:
        self.out_ann = self.register(srd.OUTPUT_ANN)
        settings = dict(getattr(self, 'options'))
        self.chip = chips[settings['chip']]
        self.shared_data = settings['shared_data'] == 'yes' or (
            settings['shared_data'] == 'by chip' and self.chip.shared_data)

    def putx(self, ss: int, es: int, ann: int, *texts: str) -> None:
        self.put(ss, es, self.out_ann, [ann, list(texts)])

    def begin_frame(self, ss: int, cut: bool) -> None:
        self.frame_ss, self.cut = ss, cut
        self.fall_ss: Optional[int] = None
        self.last_rise = ss
        self.clocks = 0
        self.bits: List[Bit] = []
        self.command: Optional[int] = None
        self.address = 0
        self.keys: List[str] = []
        self.keys_ss = ss

    def reading(self) -> bool:
        return self.command is not None and self.command & 0xc3 == 0x42

    def has_key_data(self) -> bool:
        return self.shared_data or self.has_dout

    def handle_mode(self, ss: int, es: int, byte: int) -> None:
        mode = self.chip.modes.get(byte & 3)
        if mode:
            self.putx(ss, es, Ann.COMMAND,
                      'mode: %d grids, %d segments' % mode, '%dx%d' % mode)
        else:
            self.putx(ss, es, Ann.WARNING, 'undefined mode command', 'mode?')

    def handle_data_setting(self, ss: int, es: int, byte: int) -> None:
        self.fixed_address = bool(byte & 4)
        self.read_mode = byte & 3 == 2
        if byte & 8:
            self.putx(ss, es, Ann.WARNING, 'test mode', 'test')
        if byte & 1:
            self.putx(ss, es, Ann.WARNING, 'undefined data setting', 'data?')
        elif self.read_mode:
            self.putx(ss, es, Ann.COMMAND, 'read keys', 'read', 'R')
        else:
            how = 'fixed address' if self.fixed_address else 'auto-increment'
            self.putx(ss, es, Ann.COMMAND, 'write mode, ' + how, 'write', 'W')

    def handle_display(self, ss: int, es: int, byte: int) -> None:
        state = 'on' if byte & 8 else 'off'
        self.putx(ss, es, Ann.COMMAND,
                  'display %s, %d/16' % (state, sixteenths[byte & 7]), state)

    def handle_address(self, ss: int, es: int, byte: int) -> None:
        self.address = byte & 0x0f
        self.putx(ss, es, Ann.COMMAND, 'address %02XH' % self.address,
                  '@%X' % self.address)
        if self.address >= self.chip.ram_bytes:
            self.putx(ss, es, Ann.WARNING, 'invalid address', 'address?')

    def handle_data(self, ss: int, es: int, command: int, byte: int) -> None:
        if command < 0xc0:
            self.putx(ss, es, Ann.WARNING,
                      'data after a command that takes none', 'extra')
            return
        if self.address >= self.chip.ram_bytes:
            self.putx(ss, es, Ann.WARNING,
                      'data past the end of the RAM', 'lost')
            return
        if self.read_mode and self.clocks == 16:
            self.putx(ss, es, Ann.WARNING, 'write in read mode', 'read mode')
        grid, half = divmod(self.address, 2)
        lit = ['SG%d' % (8 * half + i + 1) for i in range(8) if byte >> i & 1]
        self.putx(ss, es, Ann.DATA,
                  'GR%d: %s' % (grid + 1, ' '.join(lit) or 'dark'),
                  'GR%d' % (grid + 1))
        if not self.fixed_address:
            self.address += 1

    def handle_key_byte(self, ss: int, es: int, byte: int) -> None:
        index = self.clocks // 8 - 2
        self.putx(ss, es, Ann.DOUT, '%02X' % byte)
        if index == 0:
            self.keys_ss = ss
        if index >= self.chip.key_bytes:
            self.putx(ss, es, Ann.WARNING, 'read past the key data', 'long')
            return
        for half, bits in enumerate(self.chip.key_bits):
            self.keys += ['KS%d/K%d' % (2 * index + half + 1, column + 1)
                          for column, bit in enumerate(bits)
                          if byte >> bit & 1]

    def handle_byte(self, ss: int, es: int, byte: int) -> None:
        if self.reading():
            if self.has_key_data():
                self.handle_key_byte(ss, es, byte)
            return
        self.putx(ss, es, Ann.DIN, '%02X' % byte)
        if self.cut:
            return
        if self.command is not None:
            self.handle_data(ss, es, self.command, byte)
            return
        self.command = byte
        (self.handle_mode, self.handle_data_setting, self.handle_display,
         self.handle_address)[byte >> 6](ss, es, byte)

    def handle_fall(self) -> None:
        self.fall_ss = self.samplenum
        if self.samplerate and self.reading() and self.clocks == 8:
            longest = (self.samplenum - self.last_rise + 1) / self.samplerate
            if longest < self.chip.twait_us * 1e-6:
                self.putx(self.last_rise, self.samplenum, Ann.WARNING,
                          'twait is under %d us' % self.chip.twait_us, 'twait')

    def handle_rise(self, din: int, dout: int) -> None:
        value = dout if self.reading() and self.has_dout else din
        ss = self.last_rise if self.fall_ss is None else self.fall_ss
        self.putx(ss, self.samplenum, Ann.BIT, str(value))
        self.bits.append(Bit(value, ss))
        self.clocks += 1
        self.last_rise, self.fall_ss = self.samplenum, None
        if len(self.bits) == 8:
            byte = sum(bit.value << i for i, bit in enumerate(self.bits))
            self.handle_byte(self.bits[0].ss, self.samplenum, byte)
            self.bits = []

    def end_frame(self) -> None:
        es = self.samplenum
        if self.reading() and self.has_key_data() and self.clocks >= 16:
            self.putx(self.keys_ss, es, Ann.KEYS,
                      'keys: ' + (' '.join(self.keys) or 'none'),
                      '%d keys' % len(self.keys))
        if self.bits and not self.cut and not self.reading():
            self.putx(self.bits[0].ss, es, Ann.WARNING,
                      'STB rose after %d of 8 bits' % len(self.bits), 'partial')
        self.putx(self.frame_ss, es, Ann.CUT if self.cut else Ann.FRAME,
                  '%s: %d clocks' % ('cut frame' if self.cut else 'frame',
                                     self.clocks), str(self.clocks))

    def decode(self) -> None:
        # Asked only once: libsigrokdecode 0.5.3 drops a reference each time.
        self.has_dout = bool(self.has_channel(DOUT))
        stb, _, _, _ = self.wait()
        while True:
            if stb:
                # CLK is ignored while STB is high, but for an edge that
                # shares its sample with the fall.
                stb, clk, din, dout = self.wait([{STB: 'f'},
                                                 {STB: 'f', CLK: 'e'}])
                self.begin_frame(self.samplenum, cut=False)
            else:
                stb, clk, din, dout = self.wait([{STB: 'r'}, {CLK: 'e'}])
            if self.matched[1] and not clk:
                self.handle_fall()
            elif self.matched[1] and (not stb or len(self.bits) == 7):
                self.handle_rise(din, dout)
            if stb:
                self.end_frame()
