<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>
<rdf:Description rdf:about='1.jpg' et:toolkit='Image::ExifTool 12.40'>
 <IFD0:ImageDescription>SONY DSC</IFD0:ImageDescription>
 <XMP-dc:Description>Porters rest outside a café</XMP-dc:Description>
 <XMP-dc:Subject><rdf:Bag><rdf:li>Porters</rdf:li><rdf:li>Docks</rdf:li></rdf:Bag></XMP-dc:Subject>
</rdf:Description>
</rdf:RDF>
