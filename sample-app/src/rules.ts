import { Matches } from 'class-validator';

/** One line of text that is not blank. */
export function IsLine(maxLength: number, message: string): PropertyDecorator {
  return Matches(new RegExp(`^(?=\\s*\\S)\\P{Cc}{1,${maxLength}}$`, 'u'), { message });
}

/** Text that is not blank, and may have line breaks. */
export function IsText(maxLength: number, message: string): PropertyDecorator {
  return Matches(new RegExp(`^(?=\\s*\\S)[\\P{Cc}\\t\\r\\n]{1,${maxLength}}$`, 'u'), { message });
}
