import {Readable} from 'node:stream'

export async function collect(items) {
  const list = []
  for await (const item of items) list.push(item)
  return list
}

/** A text input whose bytes arrive in chunks of this size. */
export function inputOf(content, chunkBytes = 2 ** 16) {
  const bytes = Buffer.from(content)
  const chunks = Array.from({length: Math.ceil(bytes.length / chunkBytes)}, (_, at) =>
    bytes.subarray(at * chunkBytes, (at + 1) * chunkBytes),
  )
  return {name: 'the input', chunks: Readable.from(chunks), share: () => undefined}
}
