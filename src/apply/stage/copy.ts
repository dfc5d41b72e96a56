import type {OpenLibraryClient} from '../../openlibrary/client.js'
import type {Proposal} from '../../schemas/generated/proposal.js'
import {type Fields, listOf} from '../fields.js'
import type {TagTypes} from '../tag-check.js'

function tagRecords(types: TagTypes): (Fields & {key: string})[] {
  return [...types].flatMap(([type, {tags}]) =>
    tags.flatMap(({key, label}) => (key ? {key, type: {key: '/type/tag'}, name: label, tag_type: type} : [])),
  )
}

/** The works as the run saw them, and every tag that has a key. */
export function copyFromSnapshots(proposals: readonly Proposal[], types: TagTypes): Fields[] {
  const works = proposals.map(({work}) => {
    const lists = Object.entries(work.source_snapshot).filter(([, entries]) => listOf(entries).length > 0)
    return {...Object.fromEntries(lists), key: work.work_key, type: {key: '/type/work'}, title: work.title}
  })
  return [...works, ...tagRecords(types)]
}

/** The works, the tags and the declared properties, as a server has them now. */
export async function copyFromServer(
  client: OpenLibraryClient,
  works: readonly string[],
  types: TagTypes,
): Promise<Fields[]> {
  const keys = new Set([...works, ...tagRecords(types).map(({key}) => key)])
  const workType = {...(await client.workType()), key: '/type/work', type: {key: '/type/type'}}
  return [workType, ...(await client.getStored([...keys])).values()]
}
