<?xml version="1.0" encoding="UTF-8"?>
<!-- Read at start-up, over the decorators: a change here needs no rebuild. -->
<foyer xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:noNamespaceSchemaLocation="node_modules/foyer-mvc/src/config/foyer/foyer.xsd"
       requireGuards="true">
  <!-- With requireGuards, a route without @Roles, @Policy or @Public stops the start.
       So does a role that is not listed here. -->
  <role name="editor"/>

  <parameter name="maxNotes" value="100"/>

  <!-- Try these, and see what they do with "npx foyer routes":
  <request ref="Notes" path="/board"/>
  <request ref="Notes.add"><security role="editor"/></request>
  -->
</foyer>
