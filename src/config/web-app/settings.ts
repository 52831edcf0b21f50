import type { Layer } from '../../model/layer.js';
import type { Sourced } from '../../model/origin.js';
import type { SettingValues } from '../../model/settings.js';

/** What a file leaves out stays as earlier layers have it. */
export function setSetting<Name extends keyof SettingValues>(
  layer: Layer,
  name: Name,
  setting: Sourced<SettingValues[Name]> | undefined,
): void {
  if (setting) Object.assign(layer.settings, { [name]: setting });
}
