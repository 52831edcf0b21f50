import { Length } from 'class-validator';
import {
  Get,
  InvalidForm,
  Post,
  Public,
  redirect,
  RequestMapping,
  Validate,
  view,
} from 'foyer-mvc';
import type { Context, Result } from 'foyer-mvc';
import { Notebook } from './notebook.js';

export class NoteForm {
  @Length(3, 200, { message: 'Write 3 to 200 characters.' })
  text!: string;
}

@RequestMapping('/')
export class Notes {
  constructor(private readonly notebook: Notebook) {}

  @Get()
  @Public()
  list(): Result {
    return view('notes/list', { notes: this.notebook.all() });
  }

  @Get('/new')
  @Public()
  compose(): Result {
    return view('notes/new');
  }

  @Post('/new')
  @Public()
  @Validate(NoteForm, { view: 'notes/new' })
  add(form: NoteForm, ctx: Context): Result {
    if (this.notebook.all().includes(form.text)) {
      throw new InvalidForm({ text: 'You have that note already.' });
    }
    this.notebook.add(form.text);
    ctx.flash('notice', 'Your note was added.');
    return redirect(ctx.urlFor(Notes, 'list'));
  }
}
