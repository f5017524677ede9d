-- a Lightroom catalogue
-- needs Adobe_images(id_local, rootFile, captureTime, rating, masterImage, copyName, fileFormat)
-- needs AgLibraryFile(id_local, folder, baseName, extension, idx_filename)
-- may have AgLibraryFolder(id_local, rootFolder, pathFromRoot)
-- may have AgLibraryRootFolder(id_local, absolutePath)
-- may have AgLibraryIPTC(image, caption, copyright, altTextAccessibility)
-- may have Adobe_AdditionalMetadata(image, xmp)
-- may have AgLibraryKeyword(id_local, name, parent, keywordType, includeOnExport)
-- may have AgLibraryKeywordImage(image, tag)
-- may have AgHarvestedIptcMetadata(image, creatorRef, locationRef, cityRef, stateRef, countryRef)
-- may have AgInternedIptcCreator(id_local, value)
-- may have AgInternedIptcLocation(id_local, value)
-- may have AgInternedIptcCity(id_local, value)
-- may have AgInternedIptcState(id_local, value)
-- may have AgInternedIptcCountry(id_local, value)
WITH RECURSIVE lineage(keyword, id, name) AS (  -- each keyword with itself and those above it, but for mere headings
  SELECT id_local, id_local, name FROM AgLibraryKeyword WHERE keywordType IS NOT 'person'
  UNION SELECT lineage.keyword, above.id_local, CASE WHEN above.includeOnExport IS NOT 0 THEN above.name END
  FROM lineage
  JOIN AgLibraryKeyword own ON own.id_local = lineage.id
  JOIN AgLibraryKeyword above ON above.id_local = own.parent
)
SELECT
  coalesce(nullif(iptc.caption, ''), iptc.altTextAccessibility) AS caption,
  (SELECT xmp_title(xmp) FROM Adobe_AdditionalMetadata WHERE image = i.id_local) AS title,
  (SELECT json_group_array(DISTINCT name) FROM AgLibraryKeywordImage JOIN lineage ON keyword = tag
   WHERE image = i.id_local AND name IS NOT NULL) AS keywords,
  substr(i.captureTime, 1, 10) AS date,
  coalesce(root.absolutePath, '') || coalesce(folder.pathFromRoot, '')
    || coalesce(file.baseName || '.' || file.extension, file.idx_filename) AS image,
  (SELECT json_group_array(name) FROM AgLibraryKeywordImage JOIN AgLibraryKeyword k ON k.id_local = tag
   WHERE image = i.id_local AND keywordType = 'person') AS people,
  (SELECT value FROM AgInternedIptcLocation WHERE id_local = found.locationRef) AS location,
  (SELECT value FROM AgInternedIptcCity WHERE id_local = found.cityRef) AS city,
  (SELECT value FROM AgInternedIptcState WHERE id_local = found.stateRef) AS state,
  (SELECT value FROM AgInternedIptcCountry WHERE id_local = found.countryRef) AS country,
  (SELECT value FROM AgInternedIptcCreator WHERE id_local = found.creatorRef) AS creator,
  iptc.copyright, i.rating, i.copyName AS copy
FROM Adobe_images i
JOIN AgLibraryFile file ON file.id_local = i.rootFile
LEFT JOIN AgLibraryFolder folder ON folder.id_local = file.folder
LEFT JOIN AgLibraryRootFolder root ON root.id_local = folder.rootFolder
LEFT JOIN AgLibraryIPTC iptc ON iptc.image = i.id_local
LEFT JOIN AgHarvestedIptcMetadata found ON found.image = i.id_local
WHERE i.fileFormat IS NOT 'VIDEO' AND (  -- a virtual copy counts only if it has a caption of its own
  i.masterImage IS NULL OR iptc.caption <> coalesce((SELECT caption FROM AgLibraryIPTC WHERE image = i.masterImage), '')
)
ORDER BY i.id_local
