/** An importer that takes `Lapa (Paraná, Brazil)` for a person's name leaves `Brazil) Lapa (Paraná`. */
const CUT_IN_BRACKETS = /^([^()]+)\) ([^()]+) \(([^()]+)$/
const FEATURE =
  '(?:Mount|Lake|Cape|Loch|Lough|River|Fort|(?:Gulf|Bay|Sea|Straits?|Isles?|Isthmus|Firth|Cape|Vale) of(?: the)?)'
const DIRECTION = '(?:(?:North|South)(?:east|west)?(?:ern)?|(?:East|West)(?:ern)?|Central|Sub-Saharan|Upper|Lower)'
/** The same importer's `Strait of (B.C. and Wash.) Juan de Fuca`. */
const QUALIFIER_INSIDE = new RegExp(String.raw`^(${FEATURE}|${DIRECTION}) (\([^()]+\)) ([^()]+)$`)
const INVERTED = new RegExp(String.raw`^([^,()]+), (${FEATURE}|${DIRECTION})( \([^()]+\))?$`)

export function mendBrackets(text: string): string {
  return text
    .replace(CUT_IN_BRACKETS, '$2 ($3, $1)')
    .replace(QUALIFIER_INSIDE, '$1 $3 $2')
    .replace(/(?<=\S)\( ?| \( /g, ' (')
    .replace(/[ ,]+\)/g, ')')
}

/** `Everest, Mount` becomes `Mount Everest`, and `Africa, West` becomes `West Africa`. */
export function putInDirectOrder(text: string): string {
  return text.replace(INVERTED, '$2 $1$3')
}
