import { Get, RequestMapping, Roles, type Context } from 'foyer-mvc';

/** Where rules send requests. */
@RequestMapping()
export class Targets {
  @RequestMapping('/echo/*')
  echo(ctx: Context) {
    return { rest: ctx.pathInfo, query: { ...ctx.query }, field: ctx.parameter('field') };
  }

  @Get('/account')
  account() {
    return { at: 'account' };
  }

  @Get('/tags/:name')
  tag(ctx: Context) {
    return ctx.params;
  }

  @Get('/admin')
  @Roles('admin')
  admin() {
    return { at: 'admin' };
  }
}

export const rulesFile = (rules) => ({
  'WEB-INF/vrd-config.xml': `<vrd-config>${rules}</vrd-config>`,
});

export const forwards = (pattern, url) =>
  `<request pattern="${pattern}"><response url="${url}"/></request>`;

export const redirects = (pattern, url) =>
  `<request pattern="${pattern}"><response url="${url}" redirect="true"/></request>`;
