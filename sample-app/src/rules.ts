import { Matches, type ValidationArguments } from 'class-validator';

/** One line of text. `ifBlank` is the message for none. */
export function IsLine(maxLength: number, ifBlank: string): PropertyDecorator {
  return isTextOf('[^\\p{Cc}\\p{Cs}]', maxLength, ifBlank);
}

/** The same, with line breaks allowed. */
export function IsText(maxLength: number, ifBlank: string): PropertyDecorator {
  return isTextOf('[^\\p{Cc}\\p{Cs}]|[\\t\\r\\n]', maxLength, ifBlank);
}

function isTextOf(character: string, maxLength: number, ifBlank: string): PropertyDecorator {
  const message = ({ value }: ValidationArguments): string =>
    typeof value === 'string' && value.trim() !== ''
      ? `Use plain text of at most ${maxLength} characters.`
      : ifBlank;
  return Matches(new RegExp(`^(?=\\s*\\S)(${character}){1,${maxLength}}$`, 'u'), { message });
}
