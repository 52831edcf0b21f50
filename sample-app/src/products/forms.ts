import { IsInt, Matches, Max, Min } from 'class-validator';
import { typedPrice } from '../money.js';
import { IsLine, IsText } from '../rules.js';

class ProductTexts {
  @IsLine(80, 'Give it a name.')
  name!: string;

  @IsText(1000, 'Describe it in a sentence or two.')
  description!: string;
}

export class ProductForm extends ProductTexts {
  @Matches(typedPrice, { message: 'Enter a price such as 24.50.' })
  price!: string;
}

export class ProductJson extends ProductTexts {
  @IsInt()
  @Min(1)
  @Max(99_999_99)
  priceCents!: number;
}
