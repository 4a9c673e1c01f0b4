"""Other people's captures, read in place from the folder that CORPUS names."""
import json
import unittest

from harness import CORPUS, Case, checks, codes, with_verdict


def recordings(folder):
    for expected in sorted((CORPUS / folder).glob('*.expected.json')):
        stem = expected.name.split('.')[0]
        capture, = (path for path in expected.parent.glob(stem + '.*') if path != expected)
        yield str(capture), json.loads(expected.read_text())


@unittest.skipUnless(CORPUS, 'no CORPUS was given')
class Corpus(Case):
    def agreed_frames(self, *arguments):
        frames = self.frames(*arguments)
        self.assertEqual(self.frames(*arguments, '--engine', 'sigrok'), frames)
        return frames

    def test_real_recordings_give_their_frames_with_or_without_a_map(self):
        for capture, expected in recordings('real'):
            for options in (), ('--map', expected['map']):
                with self.subTest(capture):
                    frames = self.agreed_frames(capture, *options)
                    self.assertEqual([
                        f'{f["din"]} {f["dout"] or ""}'.strip() for f in frames if not f['cut']],
                                     expected['uncut_frames'])
                    self.assertEqual(frames[0]['cut'], expected['starts_inside_a_frame'])
                    result = self.json('check', capture, *options,
                                       code=0 if 'tm1668' in capture else 3)
                    self.assertLessEqual(set(codes(result)), {'cut-frame'})
                    self.assertLessEqual(set(with_verdict(result, 'inconclusive')),
                                         {'dout.tpzl', 'dout.tplz'})
                    self.assertAlmostEqual(
                        checks(result)['bus.pw_clk']['uncertainty'] * expected['samplerate_hz'], 1)

    def test_firmware_gives_its_frames_intervals_and_findings(self):
        for capture, expected in recordings('firmware'):
            with self.subTest(capture):
                options = '--chip', expected['chip'], '--samplerate', expected['samplerate']
                self.assertEqual([f['din'] for f in self.agreed_frames(capture, *options)],
                                 expected['din'])
                result = self.json('check', capture, *options)
                values = {name: checks(result)[name]['value'] for name in expected['minimum_ns']}
                self.assertEqual(
                    {name: value and round(value * 1e9)
                     for name, value in values.items()}, expected['minimum_ns'])
                self.assertLessEqual(set(expected['findings']), set(codes(result)))

    def test_symptoms_are_explained(self):
        cases = [
            ('good', 0, {}, set(), ()),
            ('fast_clock', 1, {'bus.pw_clk': 300e-9}, set(), ()),
            ('no_twait', 1, {'bus.twait': 500e-9}, set(), ()),
            ('slow_dout', 1, {'dout.tplz': 550e-9}, set(), ()),
            ('runt_clock', 1, {'bus.pw_clk': 30e-9}, {'partial-byte', 'undefined-command'}, ()),
            ('marginal_clock_24mhz', 3, {}, set(), ()),
            ('mode_hides_grids', 0, {}, {'outside-mode'}, ('--chip', 'pt6963')),
            ('phantom_keys', 0, {}, {'phantom-keys'}, ()),
            ('inverted', 0, {}, set(), ('--map', 'STB=!STB,CLK=!CLK,DIN=!DIN,DOUT=!DOUT')),
            ('wrong_dimming_12mhz', 1, {'dimming.3': 0.5}, set(), ()),
        ]
        for name, code, failures, findings, options in cases:
            with self.subTest(name):
                capture = str(CORPUS / 'symptoms' / f'{name}.sr')
                result = self.json('check', capture, *options, code=code)
                self.assertEqual(with_verdict(result, 'fail'), list(failures))
                for check, value in failures.items():
                    self.assertAlmostEqual(checks(result)[check]['value'] / value, 1, delta=1e-3)
                self.assertEqual(set(codes(result)), findings)
                self.assertEqual(
                    checks(result)['bus.pw_clk']['verdict'] == 'inconclusive', code == 3)
                self.agreed_frames(capture, *options)
        self.assertEqual(sum(name.startswith('dimming') for name in with_verdict(result, 'pass')),
                         7)

    def test_every_format_is_read_or_refused_with_its_remedy(self):
        for path in sorted((CORPUS / 'formats').iterdir()):
            with self.subTest(path.name):
                if path.suffix in ('.sal', '.logicdata') or 'analyzer_table' in path.name:
                    self.refused('check', str(path), says='Export Data')
                elif 'no_samplerate' in path.name or 'no_header' in path.name:
                    self.refused('check', str(path), says='--samplerate')
                    self.json('check', str(path), '--samplerate', '1MHz')
                elif path.suffix != '.tsv':
                    result = self.json('check', str(path))
                    if 'flat_strobe' in path.name:
                        self.assertRegex(result['summary'], 'D3 +never changes')
