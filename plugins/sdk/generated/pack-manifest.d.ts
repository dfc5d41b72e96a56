// Generated from schemas/pack-manifest.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * The `tagsBot` field of a pack's package.json. Paths are relative to that file.
 */
export interface PackManifest {
  /**
   * The semver range of pack interfaces that the pack works with.
   */
  apiVersion: string
  /**
   * The name used in --pack and in proposals.
   */
  name: string
  kind: 'mapping' | 'heuristic' | 'normalization' | 'passthrough' | 'model'
  /**
   * The tag types that it proposes.
   *
   * @minItems 1
   */
  outputTypes: string[]
  /**
   * The fields of a work that it takes evidence from. The default is subjects alone.
   *
   * @minItems 1
   */
  reads?: string[]
  /**
   * The file that defines its types and tags. A pack that only adds rules to a type has none.
   */
  vocabulary?: string
  /**
   * Its rule files.
   *
   * @minItems 1
   */
  rules: string[]
  /**
   * Further JSON files for its code, by name.
   */
  data?: {
    [k: string]: string
  }
  /**
   * Its own JSON Schema. The root checks each rule file, definitions.options the operator's options, and definitions.NAME the data file of that name.
   */
  schema: string
  /**
   * Works with the tags that they must get and must never get.
   */
  cases?: string
  /**
   * An ES module whose default export is a PackFactory.
   */
  code?: string
}
