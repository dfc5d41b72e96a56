import {describeInPack, firstLines} from '../files/located-problems.js'
import {staleBuild} from '../files/stale-build.js'
import {type HostConfig, installedPacks, linkedFolders} from '../load/installed.js'
import {loadPack} from '../load/pack-content.js'
import {type PackHead, tableWarnings} from '../load/pack-head.js'

/** What the author of a pack should hear, though it can run. */
export function warningsAbout(pack: PackHead): Promise<string[]> {
  return describeInPack(pack, [...tableWarnings(pack), ...staleBuild(pack.root, pack.manifest)])
}

/** What is amiss in the linked packs, whose files may have changed since any check. It runs none of their code. */
export async function linkedPackWarnings(host: HostConfig): Promise<string[]> {
  if (linkedFolders(host).length === 0) return []
  const {packs, vocabulary} = await installedPacks(host)
  const lines: string[] = []
  for (const pack of packs.filter(({origin}) => origin === 'linked')) {
    // Loading a long list would slow every command. One that uses it still names its problems.
    const {problems} = pack.list?.isLong ? pack : await loadPack(pack, vocabulary)
    const lead = `the linked pack ${pack.name}, in ${pack.root}`
    const broken = firstLines(await describeInPack(pack, problems), 3).map((line) => `${lead}, cannot run: ${line}`)
    lines.push(...broken, ...firstLines(await warningsAbout(pack), 3).map((line) => `${lead}: ${line}`))
  }
  return lines
}
