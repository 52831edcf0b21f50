import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertReported, deploy, Echo, filter, problemsIn, servlet, xml } from './descriptor.js';

const mapped = (name) =>
  xml({ 'servlet-mapping': { 'servlet-name': name, 'url-pattern': '/api/*' } });
const withoutClass = (name) => xml({ servlet: { 'servlet-name': name } }) + mapped(name);
const ofClass = (name) => servlet('front', '/api/*', { 'servlet-class': name });

const jaxRs = /JAX-RS.* resources as @RequestMapping classes/;

for (const [part, code, message] of [
  [mapped('jakarta.ws.rs.core.Application'), 'unknown-reference', jaxRs],
  [mapped('javax.ws.rs.core.Application'), 'unknown-reference', jaxRs],
  [withoutClass('javax.ws.rs.core.Application'), 'missing-value', jaxRs],
  [withoutClass('com.example.ShopApplication'), 'missing-value', jaxRs],
  [withoutClass('shop'), 'missing-value', /needs a <servlet-class> inside it\. Add it\.$/],
  [ofClass('org.glassfish.jersey.servlet.ServletContainer'), 'unknown-class', jaxRs],
  [
    ofClass('org.jboss.resteasy.plugins.server.servlet.HttpServletDispatcher'),
    'unknown-class',
    jaxRs,
  ],
  [mapped('Faces Servlet'), 'unknown-reference', /is JSF/],
  [ofClass('jakarta.faces.webapp.FacesServlet'), 'unknown-class', /is JSF/],
  [ofClass('org.springframework.web.servlet.DispatcherServlet'), 'unknown-class', /is Spring MVC/],
  [
    filter('f', { 'url-pattern': '/*' }, { 'filter-class': 'org.apache.struts2.Filter' }),
    'unknown-class',
    /is Struts/,
  ],
]) {
  test(`${message} is said of ${part}`, async () => {
    assertReported(await problemsIn([part]), [[2, code, message]]);
  });
}

test("a class of one's own may stand in for that of a Java framework", async (t) => {
  class FacesServlet extends Echo {}
  const parts = [ofClass('javax.faces.webapp.FacesServlet')];
  const site = await deploy(t, parts, { classes: [FacesServlet] });
  assert.equal((await site.get('/api/a')).text, 'front');
});
