<?xml version="1.0" encoding="UTF-8"?>
<!-- FOYER_CONFIG=deploy/banner.xml npm start -->
<vroom-config>
  <webpage uri=".*">
    <stylesheet>
      body::before {
        content: "Gift wrapping is free this week";
        padding: 0.5rem 1rem;
        background: #24483c;
        color: white;
        font-size: 0.875rem;
        text-align: center;
      }
    </stylesheet>
  </webpage>
</vroom-config>
