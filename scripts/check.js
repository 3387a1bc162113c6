/** `npm run check`: installs what is missing, then runs the linter, the type checker and all tests. */
import { installPackages, run } from './commands.js';
import { installTools } from './system-tools.js';

installPackages();
installTools();
run('npm', ['run', '--silent', 'lint']);
run('npm', ['run', '--silent', 'typecheck']);
run('npm', ['test', '--silent']);
console.log('\nAll checks passed.');
