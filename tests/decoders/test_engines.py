"""The native decoder, the sigrok one, and sigrok's stock SPI decoder, against one another."""
import importlib.util
import random

import waves
from harness import ROOT, Case
from waves import Wave

DECODERS = ROOT / 'decoders' / 'sigrok'


def random_traffic(chance, shared):
    wave = Wave(shared=shared, phase=chance.choice([400, 1000]))
    sent = []
    for _ in range(60):
        data = [chance.choice([0x42, 0xc0, chance.randrange(256)])]
        keys = [chance.randrange(256) for _ in range(chance.randrange(7))]
        if data[0] & 0xc3 == 0x42:
            wave.frame(*data, keys=keys)
        else:
            data += keys
            bits = 8 * len(data) - chance.choice([0, 0, 0, 3, 8])
            wave.frame(*data, bits=bits)
            data, keys = data[:bits // 8], None
        sent.append(
            tuple(None if part is None else bytes(part).hex(' ').upper() for part in (data, keys)))
    return wave, sent


class Engines(Case):
    def sigrok(self, *arguments):
        self.environment['SIGROKDECODE_DIR'] = str(DECODERS)
        done = self.call('sigrok-cli', '-i', 'a.sr', *arguments)
        self.assertEqual(done.errors, '')
        return [line.split(': ', 1)[1] for line in done.text.splitlines()]

    def test_both_give_the_frames_that_were_sent(self):
        chance = random.Random(3)
        for n in range(6):
            wave, sent = random_traffic(chance, shared=n % 2)
            self.write('a.vcd', waves.vcd(wave))
            native = self.frames('a.vcd')
            self.assertEqual([(frame['din'], frame['dout']) for frame in native], sent)
            self.assertEqual(self.frames('a.vcd', '--engine', 'sigrok'), native)

    def test_both_agree_on_noise_with_cut_frames_and_edges_that_share_a_sample(self):
        chance = random.Random(4)
        for _ in range(4):
            wave = Wave(levels=chance.randrange(16))
            for _ in range(6000):
                flips = chance.randrange(8) << 1 | (chance.random() < 0.02)
                wave.changes.append((wave.wait(1000).now, wave.changes[-1][1] ^ flips))
            self.write('a.vcd', waves.vcd(wave.wait(1000)))
            self.assertEqual(self.frames('a.vcd', '--engine', 'sigrok'), self.frames('a.vcd'))

    def test_the_stock_spi_decoder_sees_the_same_bytes(self):
        self.write('a.sr', waves.sr(Wave(shared=True).refresh(), 25_000_000))
        spi = self.sigrok('-P', 'spi:cs=STB:clk=CLK:mosi=DIO:cpol=1:cpha=1:bitorder=lsb-first',
                          '-A', 'spi=mosi-transfer')
        self.assertEqual([
            f'{frame["din"]} {frame["dout"] or ""}'.strip() for frame in self.frames('a.sr')], spi)

    def test_stock_sigrok_cli_runs_the_decoder_in_plain_words(self):
        self.write(
            'a.sr',
            waves.sr(Wave().refresh().frame(0xce, 1, bits=12).frame(0x42, keys=[0], twait=1000),
                     25_000_000))
        decoder = 'pt696x:stb=STB:clk=CLK:din=DIN:dout=DOUT'
        words = self.sigrok('-P', decoder, '-A', 'pt696x=commands:keys:warnings')
        for expected in ('write mode, auto-increment', 'GR2: SG2 SG3', 'mode: 7 grids, 11 segments',
                         'display on, 14/16', 'keys: KS1/K1 KS6/K1 KS6/K3 KS9/K2 KS10/K2',
                         'invalid address', 'STB rose after 4 of 8 bits'):
            self.assertIn(expected, words)
        self.assertIn('twait is under 2 us',
                      self.sigrok('-P', decoder + ':chip=tm1628', '-A', 'pt696x=warnings'))

    def test_the_decoders_table_agrees_with_the_profiles(self):
        spec = importlib.util.spec_from_file_location('lists', DECODERS / 'pt696x' / 'lists.py')
        lists = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(lists)
        profiles = {each['chip']: each['profile'] for each in self.json('chips')['chips']}
        self.assertEqual(set(profiles), set(lists.chips))
        for name, chip in lists.chips.items():
            profile = profiles[name]
            bits = ' '.join(str(bit) for row in chip.key_bits for bit in row)
            self.assertEqual(profile['keys'],
                             f'{2 * chip.key_bytes}x{len(chip.key_bits[0])}, in bits {bits}')
            self.assertEqual(profile['RAM'], f'{chip.ram_bytes} bytes')
            self.assertEqual(profile['limit twait'], f'\u2265 {chip.twait_us} \xb5s')
            self.assertEqual(profile['data pins'] == 'DIO', chip.shared_data)
            self.assertRegex(
                profile['modes'],
                '^' + ', '.join('%dx%d' % mode
                                for mode in chip.modes.values()) + '$' if chip.modes else 'no mode')
