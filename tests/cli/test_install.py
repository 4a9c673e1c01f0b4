"""`make install`, and what it installs."""
import re
import unittest

import waves
from harness import BUILD, ROOT, SANITIZED, Case


@unittest.skipIf(SANITIZED, 'an instrumented library links only to instrumented programs')
class Install(Case):
    def make(self, *arguments):
        self.call('make', '-C', ROOT, f'BUILD={BUILD.relative_to(ROOT)}', *arguments)

    def test_the_installed_program_and_library_work(self):
        prefix = self.folder / 'prefix'
        self.make('install', f'PREFIX={prefix}')
        self.call(prefix / 'bin/ledrig', 'run', '--bench', 'virtual')
        self.write('a.vcd', waves.vcd(waves.Wave().refresh()))
        decode = [prefix / 'bin/ledrig', 'decode', 'a.vcd', '--engine', 'sigrok']
        self.assertIn('14/16', self.call(*decode).text)
        self.environment.update(PKG_CONFIG_PATH=f'{prefix}/lib/pkgconfig', LEDRIG_BENCH='virtual')
        self.call('sh', '-c', f'cc {prefix}/share/doc/ledrig/examples/lab_test.c '
                  '$(pkg-config --cflags --libs ledrig cmocka) -o lab_test && ./lab_test')
        exported = self.call('nm', '-D', '--defined-only', prefix / 'lib/libledrig.so').text
        self.assertEqual(set(re.findall(r' T (\w+)', exported)), set(re.findall(
            r'(?m)^\w.*\b(lr_rig_\w+)\(', (prefix / 'include/ledrig.h').read_text())))

    def test_uninstall_leaves_no_file(self):
        def files():
            return [path for path in self.folder.rglob('*') if not path.is_dir()]
        where = [f'DESTDIR={self.folder}/a stage', 'PREFIX=/opt/rig']
        self.make('install', *where)
        self.assertIn(self.folder / 'a stage/opt/rig/lib/udev/rules.d/60-ledrig.rules', files())
        self.make('uninstall', *where)
        self.assertEqual(files(), [])
