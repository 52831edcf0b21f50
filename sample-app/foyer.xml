<?xml version="1.0" encoding="UTF-8"?>
<foyer health="/health">
  <parameter name="shopName" value="${env.SHOP_NAME:Foyer Goods}"/>

  <!-- Where a guard sends a visitor who has yet to log in. -->
  <url id="login" url="/login"/>

  <!-- Inline styles are allowed for the rules that files in deploy/ add to a page. -->
  <path pattern="/*">
    <header name="Content-Security-Policy"
            value="default-src 'self'; script-src 'self'; style-src 'self' 'unsafe-inline';
                   object-src 'none'; base-uri 'none'"/>
  </path>
</foyer>
