"""What Chromium renders. A frame of a phone's width holds the report, and a script measures it."""
import html
import json
import os
import re

from harness import Case, sims

MEASURE = '''<iframe id=f width=%d height=700 srcdoc="%s"></iframe><pre id=out></pre><script>
onload = () => {
  const page = f.contentDocument, all = name => [...page.querySelectorAll(name)];
  const title = page.querySelector('h1');
  out.textContent = JSON.stringify({
    title: title.innerText, top: title.getBoundingClientRect().top, text: page.body.innerText,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: all('svg').map(svg => svg.getBoundingClientRect())
      .map(box => Math.min(box.width, box.height)),
    outside: all('script, link[href^=http], [src]').length});
};</script>'''


class Page(Case):
    def render(self, *command, code, width=360):
        page = self.ledrig(*command, '--format', 'html', code=code).text
        self.write('page.html', '<meta charset=utf-8>' + MEASURE % (width, html.escape(page)))
        # Chromium refuses to start as root with its sandbox on.
        done = self.call('chromium', '--headless', *['--no-sandbox'] * (os.geteuid() == 0),
                         '--disable-gpu', '--disable-background-networking',
                         '--disable-component-update', '--host-resolver-rules=MAP * ~NOTFOUND',
                         f'--user-data-dir={self.folder}/profile', '--dump-dom',
                         f'file://{self.folder}/page.html')
        seen = json.loads(html.unescape(re.search('<pre id="out">(.*?)</pre>', done.text)[1]))
        self.assertLess(seen['top'], 80)
        self.assertEqual((seen['overflow'], seen['outside']), (0, 0))
        self.assertGreater(min(seen['pictures']), 8)
        self.assertIn('SIMULATED', seen['text'][:400])
        self.assertNotRegex(seen['text'], r'(?i)\b(nan|inf|null)\b')
        return seen

    def test_a_pass(self):
        seen = self.render('run', '--bench', 'virtual', '--lot', '<b>7', '--unit', 'u9', code=0)
        self.assertEqual(seen['title'], '✓ PASS · PT6961')
        self.assertRegex(seen['text'], r'(?s)<b>7.*u9.*5 V.*Dimming.*83 of 83.*Skipped')
        self.assertGreater(len(seen['pictures']), 25)

    def test_a_failure(self):
        seen = self.render('run', '--bench', 'virtual', *sims('setup=150ns', 'dead_key=KS4:K2'),
                           code=1, width=1000)
        self.assertEqual(seen['title'], '✗ FAIL · PT6961')
        self.assertRegex(seen['text'], r'(?s)✗ timing.setup.*ns, lost.*✗ keys.matrix.*KS4/K2')

    def test_an_inconclusive_run(self):
        seen = self.render('run', '--bench', 'virtual', *sims('setup=99ns'), code=3)
        self.assertEqual(seen['title'], '? INCONCLUSIVE · PT6961')
        self.assertIn('? timing.setup', seen['text'])

    def test_a_lot_and_a_comparison(self):
        for lot, fosc in ('A', '450kHz'), ('B', '580kHz'):
            self.ledrig('run', '--bench', 'virtual', '--suite', 'scan', '--lot', lot,
                        '--units', '5', *sims('fosc=' + fosc))
        self.assertIn('ACCEPT', self.render('report', 'A', '--sample', '5', code=0)['title'])
        self.assertIn('DIFFERENT', self.render('compare', 'A', 'B', code=1)['title'])
