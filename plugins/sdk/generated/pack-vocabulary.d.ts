// Generated from schemas/pack-vocabulary.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * The tag types that a pack defines or extends.
 */
export interface VocabularyFile {
  $schema?: string
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  types: {
    [k: string]: TypeDefinition
  }
}
/**
 * This interface was referenced by `VocabularyFile`'s JSON-Schema
 * via the `definition` "TypeDefinition".
 */
export interface TypeDefinition {
  description?: string
  /**
   * Values are free text, not tags from a list.
   */
  open?: boolean
  /**
   * A work has at most one value.
   */
  single?: boolean
  /**
   * Another pack defines the type, and this one adds tags to it.
   */
  extends?: boolean
  tags?: TagDefinition[]
}
/**
 * This interface was referenced by `VocabularyFile`'s JSON-Schema
 * via the `definition` "TagDefinition".
 */
export interface TagDefinition {
  slug: string
  /**
   * The value that proposals carry.
   */
  label: string
  /**
   * The tag's record on Open Library. A tag without one is proposed, but not applied.
   */
  key?: string
  definition?: string
  /**
   * Broader tags, as TYPE:SLUG.
   */
  parents?: string[]
  deprecated?: Deprecation
}
/**
 * This interface was referenced by `VocabularyFile`'s JSON-Schema
 * via the `definition` "Deprecation".
 */
export interface Deprecation {
  /**
   * YYYY-MM-DD
   */
  date: string
  reason: string
  /**
   * The tags that take its place, as TYPE:SLUG.
   */
  successors: string[]
  /**
   * Days until it is archived. The default is 90.
   */
  window_days?: number
}
