<metadata>
  <record>
    <title>The quay</title><description>Porters rest outside a café</description><date>1925</date>
    <cdmid>0</cdmid><cdmcreated>2014-02-06</cdmcreated><cdmfile>1.jp2</cdmfile>
    <thumbnailURL>https://example.org/thumb?a=1&amp;b=0</thumbnailURL><viewerURL>https://example.org/id/0</viewerURL>
  </record>
  <record>
    <title>A dredger</title><cdmid>3</cdmid>
    <structure>
      <page><pagetitle>Page 1</pagetitle><pagefile><pagefiletype>access</pagefiletype><pagefilelocation>https://example.org/p1</pagefilelocation></pagefile></page>
      <node><page><pagetitle>Its buckets</pagetitle><pagefile><pagefiletype>thumbnail</pagefiletype><pagefilelocation>https://example.org/p2</pagefilelocation></pagefile></page></node>
    </structure>
  </record>
</metadata>
