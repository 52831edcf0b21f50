import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Body, Get, Post, RequestMapping, Type, Validate } from 'foyer-mvc';

class Row {
  @IsInt() id: number;
}

class Sheet {
  @IsString() title: string;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Row) rows?: Row[];
}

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

  @Post('/validate')
  @Validate(Sheet)
  validate(_sheet: Sheet) {
    return {};
  }

  @Get('/query')
  @Validate(Sheet)
  query(_sheet: Sheet) {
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
