import { IsEmail, IsInt, Length, Max, Min } from 'class-validator';

export class Person {
  @Length(2, 80) name: string;
  @IsEmail() email: string;
  @IsInt() @Min(0) @Max(150) age: number;
}
