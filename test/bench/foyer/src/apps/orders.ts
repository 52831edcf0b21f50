import { ArrayMinSize, IsInt, IsNumber, Length, Min, ValidateNested } from 'class-validator';
import { Get, Post, RequestMapping, Type, Validate } from 'foyer-mvc';
import { products } from '../../../workload.js';
import { Person } from '../person.js';

class Line {
  @Length(1, 20) sku: string;
  @IsInt() @Min(1) quantity: number;
  @IsNumber() @Min(0) price: number;
}

class Order {
  @ValidateNested() customer: Person;
  @ArrayMinSize(1) @ValidateNested({ each: true }) @Type(() => Line) lines: Line[];
}

@RequestMapping()
class Orders {
  @Post('/orders')
  @Validate(Order)
  add(order: Order) {
    return { lines: order.lines.length };
  }

  @Get('/products')
  products() {
    return products;
  }
}

export const classes = [Orders];
