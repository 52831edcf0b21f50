<?xml version="1.0" encoding="UTF-8"?>
<foyer health="/health">
  <parameter name="shopName" value="${env.SHOP_NAME:Foyer Goods}"/>

  <!-- Where a guard sends a visitor who has yet to log in. -->
  <url id="login" url="/login"/>
</foyer>
