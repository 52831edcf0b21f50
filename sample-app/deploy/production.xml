<?xml version="1.0" encoding="UTF-8"?>
<!-- FOYER_CONFIG=deploy/production.xml npm start -->
<foyer>
  <!-- Moved. The views build links with urlFor, so they follow. -->
  <request ref="Products" path="/catalog"/>
  <request ref="Baskets" path="/cart"/>
  <url id="login" url="/account/login"/>

  <!-- Moved, and over HTTPS only. -->
  <request ref="Login" path="/account" secureConnection="true"/>
  <request ref="SignUp" path="/account/new" secureConnection="true"/>
  <request ref="PeopleOverview" path="/admin" secureConnection="true"/>

  <!-- The API is no longer public, and no longer writes. -->
  <request ref="ProductApi">
    <security role="admin"/>
  </request>
  <request ref="ProductApi.add" disabled="true"/>
</foyer>
