// Loaded with --import, it reports the peak resident memory of the process, threads and all, on file descriptor 3.
import {writeSync} from 'node:fs'
import {isMainThread} from 'node:worker_threads'

if (isMainThread) process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS * 1024)))
