import assert from 'node:assert/strict';

export class Café {
  handleRequest(ctx) {
    return { servedBy: 'Café', parameters: ctx.route.parameters };
  }
}

const redirectsToMenu = async (site) => {
  const { status, headers } = await site.get('/caf%C3%A9');
  assert.deepEqual([status, headers.location], [302, '/men%C3%BC?a=1&b=2']);
};

/** A file of each dialect with letters outside ASCII, and a check that all of it took effect. */
export const samples = {
  foyer: {
    xml: `<foyer>
  <request id="café" path="/café" disabled="false">
    <redirect key="success" url="/menü?a=1&amp;b=2"/>
  </request>
  <request id="old" matchRegExp="/old/.*" handlerClass="Café" disabled="true"/>
  <guard pattern="/staff/*" role="cook" secureConnection="false"/>
</foyer>`,
    async check(site) {
      await redirectsToMenu(site);
      assert.equal((await site.get('/old/menu')).status, 404);
      assert.equal((await site.get('/staff/rota')).status, 401);
    },
  },
  properties: {
    xml: `<properties>
  <comment>Actions</comment>
  <entry key="menü">shop.Café</entry>
</properties>`,
    async check(site) {
      assert.equal((await site.get('/?action=men%C3%BC')).json.servedBy, 'Café');
    },
  },
  'web-app': {
    xml: `<web-app version="3.0" metadata-complete="false">
  <servlet>
    <servlet-name>café</servlet-name>
    <servlet-class>shop.Café</servlet-class>
    <init-param><param-name>dish</param-name><param-value>crème &amp; thé</param-value></init-param>
    <enabled>true</enabled>
  </servlet>
  <servlet-mapping>
    <servlet-name>café</servlet-name>
    <url-pattern>/café/*</url-pattern>
  </servlet-mapping>
</web-app>`,
    async check(site) {
      assert.deepEqual((await site.get('/caf%C3%A9/1')).json.parameters, { dish: 'crème & thé' });
    },
  },
  'vrd-config': {
    xml: `<vrd-config>
  <request pattern="/café">
    <response url="#{contextPath}/menü?a=1&amp;b=2" redirect="true"/>
  </request>
</vrd-config>`,
    check: redirectsToMenu,
  },
  'vroom-config': {
    xml: `<vroom-config>
  <webpage uri="/menu\\.html">
    <meta name="description" content="crème"/>
    <stylesheet>.thé { color: green }</stylesheet>
  </webpage>
</vroom-config>`,
    files: { 'public/menu.html': '<html><head><meta charset="utf-8"></head><body></body></html>' },
    async check(site) {
      const { text } = await site.get('/menu.html');
      assert.match(text, /content="cr(è|&#232;|&#xe8;)me"/i);
      assert.match(text, /\.th(é|\\0*e9 ?) \{ color: green \}/i);
    },
  },
};
