import { Transform, Type as TransformerType } from 'class-transformer';
import { IsDate, IsEmail, IsInt, IsObject, IsOptional } from 'class-validator';
import { IsString, ValidateNested } from 'class-validator';
import { Body, Get, Post, RequestMapping, Type, Validate } from 'foyer-mvc';
import * as v from 'valibot';
import { z } from 'zod';

class Row {
  @IsInt() id: number;
}

class Sheet {
  @IsString() title: string;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Row) rows?: Row[];
  @IsOptional() @IsEmail({}, { each: true }) @Type(() => String) emails?: string[];
  @IsOptional() @IsDate({ each: true }) @Type(() => Date) days?: Date[];
  @IsOptional() @IsObject() extra?: object;
}

class TransformedRow {
  @IsInt() @Transform(({ value }) => Number(value)) id: number;
}

class TransformedSheet {
  @IsString() @Transform(({ value }) => value.trim()) title: string;
  @IsOptional() @ValidateNested() @TransformerType(() => TransformedRow) rows?: TransformedRow[];
}

const zodSheet = z.object({
  title: z.string().max(80),
  rows: z.array(z.object({ id: z.int() })).optional(),
  days: z.array(z.date()).optional(),
  extra: z.unknown().optional(),
});

const valibotSheet = v.object({
  title: v.pipe(v.string(), v.maxLength(80)),
  rows: v.optional(v.array(v.object({ id: v.number() }))),
});

function usedMilliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

@RequestMapping()
class Bodies {
  @Post('/read')
  read(@Body() _body: unknown) {
    return {};
  }

  @Post('/class')
  @Validate(Sheet)
  plain(_sheet: Sheet) {
    return {};
  }

  @Post('/partial')
  @Validate(Sheet, { partial: true })
  partial(_sheet: Sheet) {
    return {};
  }

  @Post('/list')
  @Validate([Row])
  list(_rows: Row[]) {
    return {};
  }

  @Post('/transformer')
  @Validate(TransformedSheet)
  transformer(_sheet: TransformedSheet) {
    return {};
  }

  @Post('/zod')
  @Validate(zodSheet)
  zod(@Body() _sheet: unknown) {
    return {};
  }

  @Post('/valibot')
  @Validate(valibotSheet)
  valibot(@Body() _sheet: unknown) {
    return {};
  }

  @Get('/class')
  @Validate(Sheet)
  plainQuery(_sheet: Sheet) {
    return {};
  }

  @Get('/zod')
  @Validate(zodSheet)
  zodQuery(@Body() _sheet: unknown) {
    return {};
  }

  @Post('/json-parse')
  jsonParse(@Body() text: string) {
    const before = usedMilliseconds();
    JSON.parse(text);
    return { milliseconds: usedMilliseconds() - before };
  }

  @Get('/cpu')
  cpu() {
    return { milliseconds: usedMilliseconds() };
  }
}

export const classes = [Bodies];
