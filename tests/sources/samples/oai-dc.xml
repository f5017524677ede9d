<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
  <ListRecords>
    <record><header status="deleted"><identifier>oai:quay:0</identifier></header></record>
    <record>
      <header><identifier>oai:quay:1</identifier><datestamp>2021-04-01</datestamp></header>
      <metadata>
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <dc:title xml:lang="fr">Le quai</dc:title>
          <dc:title xml:lang="en">The quay</dc:title>
          <dc:description>Porters rest outside
            a café</dc:description>
          <dc:description>9 x 14 cm.</dc:description>
          <dc:subject>Porters--Rest; Quill, Ada, 1880-1950;</dc:subject>
          <dc:date>c. 1925</dc:date>
          <dc:coverage>Hull</dc:coverage>
          <dc:identifier>https://example.org/1.jpg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header><identifier>oai:quay:2</identifier></header>
      <metadata><oai_dc:dc><dc:title>A dredger</dc:title></oai_dc:dc></metadata>
    </record>
  </ListRecords>
</OAI-PMH>
