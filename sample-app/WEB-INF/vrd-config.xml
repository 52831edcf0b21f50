<?xml version="1.0" encoding="UTF-8"?>
<vrd-config>
  <!-- An address that is printed on old flyers. -->
  <request pattern="/presents(\.html)?">
    <response url="#{contextPath}/?action=gifts" redirect="true"/>
  </request>
</vrd-config>
