import { Length } from 'class-validator';
import { Post, RequestMapping, Type, Upload, Validate } from 'foyer-mvc';

class Picture {
  @Length(1, 80) title: string;
  @Type(() => Upload) picture: Upload;
}

@RequestMapping()
class Pictures {
  @Post('/pictures')
  @Validate(Picture)
  async add({ title, picture }: Picture) {
    return { title, size: (await picture.buffer()).length };
  }
}

export const classes = [Pictures];
