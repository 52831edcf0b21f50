<?xml version="1.0" encoding="UTF-8"?>
<!-- The views are plain forms that work as they are. These bindings spare them the reload. -->
<vroom-config>
  <!-- Every page, so that the bindings hold wherever a deployment moves the routes. -->
  <webpage uri=".*">
    <element name="product" bean-class="Baskets" scope="request">
      <event type="click" method="addInPlace" sync="true">
        <call type="update" id="basket-count" value="#{count}"/>
        <call type="update" id="toast"><![CDATA[<p>#{message}</p>]]></call>
      </event>
    </element>

    <element id="search" bean-class="Products" scope="request">
      <event type="input" method="search">
        <call type="update" id="results" value="#{value}"/>
      </event>
    </element>
  </webpage>
</vroom-config>
