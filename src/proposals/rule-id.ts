import type {Evidence} from '../schemas/generated/proposal.js'

/** `rule_id` is optional in the format. Without it, all of a pack's evidence for one tag counts as one rule. */
export function ruleIdOf({rule_id: id, rule_pack: pack, output_type: type, value}: Evidence): string {
  return id ?? `${pack}/${type}:${value}`
}
