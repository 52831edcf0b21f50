<?xml version="1.0" encoding="UTF-8"?>
<!-- FOYER_CONFIG=deploy/maintenance.xml npm start -->
<foyer>
  <path pattern="/*"><unavailable retryAfter="10m" exceptRole="admin"/></path>

  <!-- What the closed shop's page needs, and what an admin needs to log in. -->
  <path pattern="*.css"><unavailable remove="true"/></path>
  <path pattern="*.svg"><unavailable remove="true"/></path>
  <request ref="Login"><unavailable remove="true"/></request>
</foyer>
