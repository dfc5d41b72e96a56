// Makes a fresh clone ready to run. It imports no package, as none may be installed yet.
import {installIfNeeded} from './install.js'

installIfNeeded()
await import('./build.js')
