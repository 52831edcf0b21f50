import { Get, RequestMapping } from 'foyer-mvc';

@RequestMapping('/shop')
export class Shop {
  born = '';
  @Get('/list') list() {
    return {};
  }
  handleRequest() {
    return {};
  }
  doFilter(_ctx, next) {
    return next();
  }
  allows() {
    return true;
  }
  init() {}
  contextInitialized() {}
}

export const views = { 'views/pages/page.eta': '<head></head>', 'views/top.eta': '' };

/** A file of each dialect that uses most of its grammar. */
export const fullFiles = {
  foyer: `<foyer version="1" contextPath="" httpsPort="8443" useDomainName="shop.example" urlRewriting="true" health="/health" requestLog="false" initDestroyHandler="Shop">
  <url id="home" url="/page.jsp" protocol="https" rewriteUrl="false"/>
  <url id="intro" url="\${home}?c=é"/>
  <parameter name="size" value="20"/>
  <message id="bad" locale="de" value="Zu groß"/>
  <validation id="range" type="isInRange" arguments="1,99" errorMessage="bad"/>
  <guard pattern="/reports/*" role="auditor" secureConnection="true"/>
  <request ref="Shop.list" path="/a" redirectOld="true" method="GET" disabled="false"><security open="true"/></request>
  <request id="b" match="/b/*" action="go" handlerClass="Shop" handlerMethod="list">
    <security role="clerk"/>
    <validationReference idRef="range" parameterName="n"/>
    <validation parameterName="d" type="isDate" arguments="dd/MM/yyyy"/>
    <forward key="validationError" url="/page.jsp"/>
  </request>
  <request id="c" matchRegExp="/c(/.*)?"><redirectReference key="success" idRef="intro"/></request>
  <role name="auditor"/>
  <role name="clerk"/>
  <path pattern="/café/*">
    <header name="X-Frame-Options" value="DENY"/>
    <rateLimit to="5" per="1m" by="field:email" name="login"/>
    <unavailable retryAfter="10m" exceptRole="clerk"/>
  </path>
  <request id="d" path="/d/:id" handlerClass="Shop">
    <policy class="Shop"/>
    <filter class="Shop"/>
    <timeout after="1500ms"/>
    <limits body="200kB" upload="10MB" files="3"/>
  </request>
</foyer>`,

  properties: `<properties version="1.0">
  <comment>Actions</comment>
  <entry key="go">app.Shop</entry>
  <entry key="menü">Shop</entry>
</properties>`,

  'web-app': `<web-app version="6.0" metadata-complete="false">
  <context-param><param-name>dish</param-name><param-value>crème</param-value></context-param>
  <env-entry><env-entry-name>n</env-entry-name><env-entry-type>java.lang.Long</env-entry-type><env-entry-value>7</env-entry-value></env-entry>
  <listener><listener-class>Shop</listener-class></listener>
  <filter><filter-name>f</filter-name><filter-class>Shop</filter-class></filter>
  <filter-mapping><filter-name>f</filter-name><url-pattern>/*</url-pattern><servlet-name>a</servlet-name><dispatcher>REQUEST</dispatcher></filter-mapping>
  <servlet>
    <servlet-name>a</servlet-name><servlet-class>Shop</servlet-class><load-on-startup>1</load-on-startup>
    <multipart-config><max-file-size>1000</max-file-size></multipart-config>
  </servlet>
  <servlet-mapping><servlet-name>a</servlet-name><url-pattern>/a/*</url-pattern></servlet-mapping>
  <servlet><servlet-name>c</servlet-name><jsp-file>/page.jsp</jsp-file></servlet>
  <servlet-mapping><servlet-name>c</servlet-name><url-pattern>/c</url-pattern></servlet-mapping>
  <security-constraint>
    <web-resource-collection><url-pattern>/b/*</url-pattern><http-method>GET</http-method></web-resource-collection>
    <auth-constraint><role-name>clerk</role-name></auth-constraint>
    <user-data-constraint><transport-guarantee>NONE</transport-guarantee></user-data-constraint>
  </security-constraint>
  <login-config><auth-method>BASIC</auth-method><realm-name>Shop</realm-name></login-config>
  <session-config><session-timeout>30</session-timeout><cookie-config><name>id</name><max-age>60</max-age></cookie-config></session-config>
  <error-page><error-code>404</error-code><location>/page.jsp</location></error-page>
  <error-page><exception-type>TypeError</exception-type><location>/page.jsp</location></error-page>
  <welcome-file-list><welcome-file>page.jsp</welcome-file></welcome-file-list>
  <mime-mapping><extension>md</extension><mime-type>text/plain</mime-type></mime-mapping>
  <request-character-encoding>UTF-8</request-character-encoding>
  <response-character-encoding>ISO-8859-1</response-character-encoding>
  <jsp-config><jsp-property-group><url-pattern>*.jsp</url-pattern><include-prelude>/top.jspf</include-prelude></jsp-property-group></jsp-config>
</web-app>`,

  'vrd-config': `<vrd-config>
  <request pattern="/b/(.*)" exclude="/b/0"><response url="#{contextPath}/menü/#{1}?a=1" redirect="true"/></request>
  <request pattern="/c"><response path="/shop/list"/></request>
  <request pattern="/a">
    <invocation bean-class="Shop" method-name="list" var="shop" scope="application">
      <result pattern=".*" exclude="open"><response url="/page.jsp"/></result>
    </invocation>
  </request>
</vrd-config>`,

  'vroom-config': `<vroom-config>
  <webpage uri="/page.*" bean-class="Shop" var="shop" scope="session">
    <meta name="description" content="crème"/>
    <link rel="icon" url="/icon.png"/>
    <stylesheet>.thé { color: green }</stylesheet>
    <script type="text/javascript">start()</script>
    <object name="window"><event type="onload"><call type="script">go('#{value}')</call></event></object>
    <element id="add">
      <event type="onclick" method="list" sync="true"><call type="update" id="n" attribute="title" value="#{value}"/></event>
    </element>
    <form id="f" method="list">
      <element id="day" property="born" format="dd/MM/yyyy"/>
      <navigation outcome="default" url="/page.jsp" forward="true"/>
    </form>
  </webpage>
</vroom-config>`,
};
