"""Every format is a view of one record."""
import csv
import html.parser
import io
import json
import os
import re
import resource
import signal
import xml.etree.ElementTree as ET

import stdf
import waves
from harness import CORPUS, LEDRIG, Case, checks, sims, with_verdict

RUN = ['run', '--bench', 'virtual']
MIXED = sims('setup=150ns', 'hold=99ns', 'dead_key=KS4:K2', 'dimming=1,2,4,9,11,12,13,14')
FILES = ['junit.xml', 'report.html', 'result.json', 'results.csv', 'results.stdf']
HOSTILE = [b'<script>alert(1)</script>', b'"\'&]]><!--', b'=1+1', b'@A1', b'two\nlines\r',
           b'\x1b[31m\x07\x01', b'\xff\xfe\xc3(', '\u009b2J\ufffe'.encode(), b'x' * 300,
           b"'; DROP TABLE runs; --", b'%s%n']


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes = set(), set()
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)


def junit_verdict(case):
    for child in case:
        if child.tag == 'failure':
            return 'inconclusive' if child.get('type') == 'inconclusive' else 'fail'
        if child.tag in ('error', 'skipped'):
            return child.tag.replace('skipped', 'skip')
    return 'pass'


class Formats(Case):
    def read(self, name):
        return (self.folder / 'out' / name).read_bytes()

    def rows(self):
        return list(csv.DictReader(io.StringIO(self.read('results.csv').decode('utf-8-sig'), '')))

    def junit(self):
        schema = CORPUS and CORPUS.parent / 'schemas/junit-10.xsd'
        against = ['--schema', schema] if schema and schema.exists() else []
        self.call('xmllint', '--noout', *against, 'out/junit.xml')
        return ET.fromstring(self.read('junit.xml'))

    def test_all_formats_agree_on_each_verdict_and_value(self):
        result = self.json(*RUN, *MIXED, '--out', 'out', code=1)
        self.assertEqual(result, json.loads(self.read('result.json')))
        self.assertEqual({check['verdict'] for check in result['checks']},
                         {'pass', 'fail', 'inconclusive', 'skip'})
        tests = stdf.of(stdf.parse(self.read('results.stdf')), 'PTR', 'FTR')
        cases = list(self.junit().iter('testcase'))
        page = self.read('report.html').decode()
        for check, row, case, test in zip(result['checks'], self.rows(), cases, tests, strict=True):
            self.assertEqual({row['check'], case.get('name'), test['TEST_TXT']}, {check['id']})
            self.assertEqual({row['verdict'], junit_verdict(case), stdf.verdict(test)},
                             {check['verdict']})
            if check['verdict'] != 'skip':
                badge = re.search(rf'<tr id="{check["id"]}">.*?"badge.*?>. (\w+)', page)
                self.assertEqual(badge[1], check['verdict'])
            for name, field, absent in (('value', 'RESULT', None), ('min', 'LO_LIMIT', 0x40),
                                        ('max', 'HI_LIMIT', 0x80)):
                self.assertEqual(float(row[name]) if row[name] else None, check[name])
                if check[name] is not None:
                    self.assertAlmostEqual(test[field], check[name], delta=check[name] * 1e-6)
                if absent and test['type'] == 'PTR':
                    self.assertEqual(bool(test['OPT_FLAG'] & absent), check[name] is None)

    def test_each_format_says_that_it_is_simulated(self):
        self.ledrig(*RUN, '--lot', 'A', '--units', '2')
        for command in RUN, ['report', 'A'], ['compare', 'A', 'A'], \
                ['shmoo', 'setup', 'hold', '--bench', 'virtual', '--steps', '3']:
            self.assertIn('SIMULATED', self.ledrig(*command, '--out', 'out', code=(0, 3)).text)
            self.assertIs(json.loads(self.read('result.json'))['simulated'], True)
            self.assertEqual({row['simulated'] for row in self.rows()}, {'true'})
            for path in list((self.folder / 'out').iterdir()):
                if path.suffix not in ('.json', '.csv'):
                    self.assertIn(b'SIMULATED', path.read_bytes(), path)
                path.unlink()

    def test_stdf_of_a_lot_has_its_order_bins_and_summaries(self):
        self.ledrig(*RUN, '--lot', 'A', '--units', '3')
        self.ledrig(*RUN, '--lot', 'A', '--unit', 'bad', *sims('setup=150ns'), code=1)
        self.ledrig('report', 'A', '--out', 'out', code=1)
        records = stdf.parse(self.read('results.stdf'))
        self.assertRegex(' '.join(record['type'] for record in records),
                         r'^FAR MIR (PIR ([PF]TR )+PRR ){4}(TSR )+(HBR )+(SBR )+PCR MRR$')
        self.assertEqual(records[0], {'type': 'FAR', 'CPU_TYPE': 2, 'STDF_VER': 4})
        self.assertEqual((records[1]['LOT_ID'], records[1]['PART_TYP']), ('A', 'PT6961'))
        self.assertEqual([(part['PART_ID'], part['PART_FLG'], part['HARD_BIN'], part['SOFT_BIN'])
                          for part in stdf.of(records, 'PRR')][2:],
                         [('3', 0, 1, 1), ('bad', 8, 2, 1202)])
        for kind, counts in ('HBR', {1: 3, 2: 1}), ('SBR', {1: 3, 1202: 1}):
            self.assertEqual({b['BIN_NUM']: b['BIN_CNT'] for b in stdf.of(records, kind)}, counts)
        setups = [test for test in stdf.of(records, 'PTR') if test['TEST_NUM'] == 202]
        summary, = [test for test in stdf.of(records, 'TSR') if test['TEST_NUM'] == 202]
        self.assertEqual((setups[3]['UNITS'], setups[3]['RES_SCAL'], setups[3]['PARM_FLG']),
                         ('s', 9, 0xc8))
        self.assertEqual((summary['EXEC_CNT'], summary['FAIL_CNT'], summary['TEST_MAX']),
                         (4, 1, setups[3]['RESULT']))
        self.assertEqual((records[-2]['PART_CNT'], records[-2]['GOOD_CNT']), (4, 3))
        self.assertIn('fail', map(junit_verdict, self.junit().iter('testcase')))

    def test_junit_is_green_only_on_a_pass(self):
        self.write('idle.vcd', waves.vcd(waves.Wave()))
        self.write('cut.vcd', waves.vcd(waves.Wave().refresh().frame(0x8f, bits=5).refresh()))
        for code, command in ((4, RUN + sims('open=CLK')), (3, ['check', 'idle.vcd']),
                              (1, ['check', 'cut.vcd']),
                              (1, ['run', '--bench', 'four-wire', '--simulate', '--strict'])):
            self.ledrig(*command, '--out', 'out', code=code)
            suite = self.junit()[0]
            self.assertEqual((suite.get('errors') != '0', suite.get('failures') != '0'),
                             (code == 4, code != 4), command)

    def test_names_stay_text(self):
        for name in HOSTILE:
            self.write(os.fsdecode(b'f' + name[:99].replace(b'/', b'')), waves.sr(
                waves.Wave().refresh(), 24_000_000))
            for command in ([*RUN, '--suite', 'scan', b'--lot=' + name, b'--unit=' + name],
                            ['report', name], ['compare', name, name],
                            ['check', b'f' + name[:99].replace(b'/', b'')]):
                with self.subTest(command=command):
                    self.assert_harmless(self.ledrig(*command, '--out', 'out', code=(0, 3)))
        self.assertEqual(len(self.json('lots')['lots']), len(HOSTILE))

    def assert_harmless(self, done):
        self.assertNotRegex((done.stdout + done.stderr).decode(), '[\0-\t\v-\x1f\x7f-\x9f]')
        json.loads(self.read('result.json').decode())
        self.junit()
        self.assertEqual(stdf.parse(self.read('results.stdf'))[-1]['type'], 'MRR')
        page = Page(self.read('report.html').decode())
        self.assertFalse(page.tags & {'script', 'img', 'iframe'} or page.attributes & {'src'})
        for row in self.rows():
            self.assertNotIn(None, row)
            for cell in row.values():
                self.assertNotRegex(cell, r'^([=@+\t\r]|-[^\d])')

    def test_evidence_shows_the_same_failure_and_opens_in_sigrok(self):
        self.write('cut.vcd', waves.vcd(waves.Wave().refresh().frame(0x8f, bits=5).refresh()))
        self.write('slow.sr', waves.sr(waves.Wave(phase=200).refresh(), 24_000_000))
        for n, command in enumerate((RUN + sims('tpzl=200ns', 'tplz=600ns', 'pw_clk=700ns'),
                                     RUN + MIXED, ['check', 'slow.sr'])):
            result = self.json(*command, '--out', f'out{n}', code=1)
            for name in with_verdict(result, 'fail'):
                path = f'out{n}/{name}.sr'
                shown = self.call('sigrok-cli', '-i', path, '--show')
                self.assertEqual(shown.errors, '')
                self.assertRegex(shown.text, '- (STB|GR1): logic')
                if name.startswith(('bus.', 'dout.', 'dimming.')):
                    again = self.json('check', path, code=1)
                    self.assertEqual(checks(again)[name]['verdict'], 'fail', path)
                    self.assertEqual(again['simulated'], result['simulated'])
        self.ledrig('check', 'cut.vcd', '--out', 'out', code=1)
        again = self.ledrig('check', 'out/finding.partial-byte.sr', code=1)
        self.assertIn('partial-byte', again.text)

    def test_a_pass_leaves_no_evidence_of_an_earlier_failure(self):
        self.ledrig(*RUN, *MIXED, '--out', 'out', code=1)
        self.ledrig(*RUN, '--out', 'out')
        self.assertEqual(sorted(os.listdir(self.folder / 'out')), FILES)

    def test_output_that_is_lost_is_an_error(self):
        with open('/dev/full', 'wb') as full:
            self.assertIn('No space', self.ledrig(*RUN, stdout=full, code=2).errors)
        reader, writer = os.pipe()
        os.close(reader)
        self.assertIn('Broken pipe', self.ledrig(*RUN, stdout=writer, code=2).errors)
        os.close(writer)

    def test_a_full_disk_leaves_no_half_file(self):
        def small_disk():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (30000, 30000))
        self.ledrig(*RUN, '--out', 'out')
        done = self.call(LEDRIG, *RUN, '--out', 'out', preexec_fn=small_disk, code=2)
        self.assertIn('report.html', done.errors)
        self.assertEqual(sorted(os.listdir(self.folder / 'out')), FILES)
        self.assertTrue(self.read('report.html').rstrip().endswith(b'</html>'))
