<vrd-config>
  <request pattern=".*\.py">
    <invocation method-name="net.openkoncept.vroom.vrd.jython.JythonRequestDispatcher.dispatch"/>
  </request>
</vrd-config>
