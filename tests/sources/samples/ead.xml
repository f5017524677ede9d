<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE ead SYSTEM "ead.dtd" [<!ENTITY seal SYSTEM "seal.xml"> <!ENTITY town "Hull">]>
<ead>
  <eadheader><eadid>dock</eadid>&seal;</eadheader>
  <archdesc level="collection">
    <did><unittitle>Dock papers</unittitle></did>
    <dsc>
      <c01 level="series">
        <did><unittitle>Prints</unittitle></did>
        <c02 level="item">
          <did>
            <unitid>D/1</unitid><container type="Box">4</container>
            <unittitle>The <emph>Ada</emph>'s berth, <unitdate>1925</unitdate></unittitle>
            <daogrp><daoloc role="thumbnail" href="1s.jpg"/><daoloc role="reference" href="1.jpg"/></daogrp>
          </did>
          <scopecontent><head>Scope</head><p>Porters rest outside a café</p></scopecontent>
          <controlaccess><subject>Porters</subject><geogname>&town;</geogname></controlaccess>
        </c02>
        <c02 level="file">
          <did><unitid>D/2</unitid><unittitle>A dredger</unittitle></did>
          <dao xlink:href="2a.jpg" xlink:title="Its buckets"/><dao xlink:href="2b.jpg"/>
        </c02>
      </c01>
    </dsc>
  </archdesc>
</ead>
