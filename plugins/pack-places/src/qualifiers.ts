import type {Kit} from '@tags-bot/sdk'

export interface Gazetteer {
  countries: string[]
  /** The abbreviation that catalogues use, and the names that it stands for. */
  states: Record<string, string[]>
  /** A qualifier, and the places there that their bare name is taken to mean. */
  homes: Record<string, string[]>
  /** Names that several places have, none of them with a clear claim. */
  shared_names: string[]
}

interface Qualified {
  name: string
  /** From the smallest to the largest: `['London', 'England']`. */
  within: string[]
  /** `State` in `Bahia (Brazil : State)`. */
  kind?: string
}

const QUALIFIED = /^([^()]+) \(([^():]+?)(?: ?: ?([^()]+))?\)$/
const KIND =
  /\((?:[^()]+ : [^()]+|State|Province|Republic|Federation|Region|District|Department|Dept\.|County|Canton|Kingdom|Colony|Territory|Island|Planet|North|South|East|West)\)$/i
/** Longer names are mostly built of common words or saints, and recur from country to country. */
const ONE_WORD = /^[^ ]{4,}$/
const COMMON_START =
  /^(?:Saint|Sainte|Sankt|Sint|New|Nieuw|North|South|East|West)-|^(?:North|South|East|West|Cent)(?:e[ar]st|west|ern|ral|re|er|ro|$)/

function parse(text: string): Qualified | undefined {
  const [, name, within, kind] = QUALIFIED.exec(text) ?? []
  return name && within ? {name, within: within.split(', '), kind} : undefined
}

function write({name, within, kind}: Qualified): string {
  const qualifier = [within.join(', '), kind].filter(Boolean).join(' : ')
  return qualifier ? `${name} (${qualifier})` : name
}

/** Whether `fuller` says where `value` lies. `São Paulo (State)` does not: it is another place than the city. */
export function locates(fuller: string, value: string): boolean {
  return fuller.startsWith(value) && fuller.startsWith(' (', value.length) && !KIND.test(fuller)
}

/** Decides which qualifiers tell two places apart. */
export class Qualifiers {
  private readonly findCountry
  private readonly findState
  private readonly findAtHome
  private readonly findContested

  constructor(kit: Kit, {countries, states, homes, shared_names: sharedNames}: Gazetteer) {
    const atHome: Record<string, string[]> = {}
    for (const [home, names] of Object.entries(homes)) {
      for (const name of names) (atHome[name] ??= []).push(`${name} (${home})`)
    }
    this.findCountry = kit.lookUp(Object.fromEntries(countries.map((country) => [country, []])))
    this.findState = kit.lookUp(states)
    this.findAtHome = kit.lookUp(atHome)
    this.findContested = kit.lookUp({
      contested: [...sharedNames, ...Object.keys(atHome), ...countries, ...Object.values(states).flat()],
    })
  }

  /** `Paris, Texas` and `Paris (Texas)` become `Paris (Tex.)`, as catalogues write it. */
  standardize(text: string): string | undefined {
    const [, name, place] = /^([^,()]+)(?:, | \()([^,():]+)\)?$/.exec(text) ?? []
    // `PA` is Pará as well as Pennsylvania.
    if (!name || !place || place.length < 3) return undefined
    const isList = text.includes(',') && this.findRegion(name) !== undefined
    const qualifier = isList ? undefined : this.findRegion(place)
    return qualifier && `${name} (${qualifier})`
  }

  dropHome(text: string): string | undefined {
    return text.endsWith(')') ? this.findAtHome(text) : undefined
  }

  /** `Soho (London, England)` becomes `Soho (London)`, and `Bahia (Brazil : State)` becomes `Bahia (State)`. */
  shorten(text: string): string | undefined {
    const place = parse(text)
    const country = place?.within.at(-1)
    if (!place || !country || !this.findCountry(country)) return undefined
    const within = place.within.slice(0, -1)
    if (within.length === 0 && !place.kind) return undefined
    const next = within.at(-1) ?? place.name
    const isClear = this.findAtHome(`${next} (${country})`) ?? this.isDistinctive(next)
    return isClear ? write({...place, within}) : undefined
  }

  /** Only a country goes. A state is how catalogues tell America's many namesakes apart. */
  dropCountry(text: string): string | undefined {
    const {name, within, kind} = parse(text) ?? {}
    const isInCountry = within?.length === 1 && !kind && this.findCountry(within[0]!)
    return name && isInCountry && this.isDistinctive(name) ? name : undefined
  }

  private findRegion(name: string): string | undefined {
    return this.findState(name) ?? this.findCountry(name)
  }

  private isDistinctive(name: string): boolean {
    return ONE_WORD.test(name) && !COMMON_START.test(name) && !this.findContested(name)
  }
}
