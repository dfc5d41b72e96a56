/**
 * Asks the server, or with `change`, tells it. A refusal throws, in the server's words.
 * @param {string} path
 * @param {object} [change]
 */
export async function call(path, change) {
  const options = change && {
    method: 'POST',
    headers: {'content-type': 'application/json'},
    body: JSON.stringify(change),
  }
  const response = await fetch(`/api/${path}`, options).catch(() => {
    throw new Error('The server does not answer. Start tags-bot review again, and open the address that it prints.')
  })
  const answer = await response.json()
  if (!response.ok) throw new Error(answer.error)
  return answer
}
