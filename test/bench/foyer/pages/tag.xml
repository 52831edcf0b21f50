<vroom-config>
  <webpage uri="/page">
    <script url="/analytics.js"/>
  </webpage>
</vroom-config>
