// A stand-in for a model's server: node service.js [PORT]. A mood's score is the share of subjects with its words.
import {createServer} from 'node:http'
import {json} from 'node:stream/consumers'

const WORDS = {
  cozy: /\b(tea|baking|knitting|village life)\b/i,
  sad: /\b(grief|bereavement|loneliness)\b/i,
  scary: /\b(ghosts?|haunted|monsters?)\b/i,
}

function scoresOf(subjects) {
  return Object.entries(WORDS).flatMap(([mood, words]) => {
    const found = subjects.filter((subject) => words.test(subject))
    return found.length > 0 ? [{mood, score: found.length / subjects.length, subject: found[0]}] : []
  })
}

const server = createServer(async (request, response) => {
  try {
    const {subjects} = await json(request)
    response.setHeader('content-type', 'application/json')
    response.end(JSON.stringify({model: 'word-share-1', scores: scoresOf(subjects)}))
  } catch {
    response.writeHead(400).end('Post {"subjects": [...]} as JSON.')
  }
})
server.listen(Number(process.argv[2] ?? 8765), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/score`)
})
