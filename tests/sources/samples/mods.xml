<modsCollection xmlns="http://www.loc.gov/mods/v3">
  <mods>
    <titleInfo type="alternative"><title>Dinner hour</title></titleInfo>
    <titleInfo><nonSort>The</nonSort><title>quay</title><subTitle>noon</subTitle></titleInfo>
    <abstract>Porters rest outside a café</abstract>
    <subject><topic>Porters</topic><hierarchicalGeographic><city>Hull</city></hierarchicalGeographic></subject>
    <originInfo>
      <dateCaptured>2019</dateCaptured><dateCreated point="start">1920</dateCreated><dateCreated point="end">1929</dateCreated>
    </originInfo>
    <relatedItem type="host"><titleInfo><title>Dock papers</title></titleInfo><identifier>D</identifier></relatedItem>
    <identifier type="local">q1</identifier>
    <location><url access="preview">https://example.org/thumb/1</url></location>
  </mods>
</modsCollection>
