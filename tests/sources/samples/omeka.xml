<itemContainer xmlns="http://omeka.org/schemas/omeka-xml/v5">
  <item itemId="4">
    <fileContainer><file fileId="1"><src>https://example.org/1.jpg</src></file></fileContainer>
    <collection><elementSetContainer><elementSet><elementContainer>
      <element><name>Title</name><elementTextContainer><elementText><text>Dock papers</text></elementText></elementTextContainer></element>
    </elementContainer></elementSet></elementSetContainer></collection>
    <elementSetContainer><elementSet><name>Dublin Core</name><elementContainer>
      <element><name>Title</name><description>A name given to the resource</description><elementTextContainer><elementText><text>The quay</text></elementText></elementTextContainer></element>
      <element><name>Description</name><elementTextContainer><elementText><text>&lt;p&gt;Porters rest outside a café&lt;/p&gt;</text></elementText></elementTextContainer></element>
    </elementContainer></elementSet></elementSetContainer>
    <tagContainer><tag tagId="2"><name>Porters</name></tag></tagContainer>
  </item>
</itemContainer>
